"""Checks that the library defines each export as the headers declare it.

Usage: definitions.py DECLARED.abi DEFINED.abi

Both files are from abidw. C and Rust name their types differently, so this compares what a call
depends on: the number of arguments, and the size of each and of the result.
"""

import sys
from xml.etree.ElementTree import Element, parse

POINTER_BITS = 64


class Corpus:
    """The types and symbols of one library."""

    def __init__(self, path: str) -> None:
        self.root = parse(path).getroot()
        self.types = {
            node.attrib["id"]: node for node in self.root.iterfind(".//*[@id]")
        }

    def target(self, node: Element) -> Element:
        """The type that a node has, or stands for."""
        return self.types[node.attrib["type-id"]]

    def bits(self, node: Element) -> int:
        """The size of a node's type, with 0 for void."""
        kind = self.target(node)
        if kind.tag == "enum-decl":
            return self.bits(kind[0])
        if kind.tag == "pointer-type-def":
            return POINTER_BITS
        if "size-in-bits" not in kind.attrib and "type-id" in kind.attrib:
            return self.bits(kind)
        return int(kind.get("size-in-bits", "0"))

    def signature(self, function: Element) -> list[int] | None:
        """The sizes of the arguments and then of the result, or None for a variadic function."""
        if any(node.get("is-variadic") for node in function):
            return None
        return [self.bits(node) for node in function]


def main() -> int:
    declared, defined = Corpus(sys.argv[1]), Corpus(sys.argv[2])
    exports = {
        node.attrib["name"] for node in defined.root.iterfind("elf-function-symbols/*")
    }
    definitions = {
        node.attrib["elf-symbol-id"]: defined.signature(node)
        for node in defined.root.iterfind(".//function-decl[@elf-symbol-id]")
    }
    faults = []
    for variable in declared.root.iterfind("abi-instr/var-decl"):
        kind, _, name = variable.attrib["name"].partition("_")
        if kind != "function":
            continue
        wanted = declared.signature(declared.target(declared.target(variable)))
        # The variadic functions are jumps to C code, which the compiler checks against the headers.
        is_jump = wanted is None or name in ("keyVNew", "ksVNew")
        if name not in exports:
            faults.append(f"{name} is not exported")
        elif not is_jump and definitions.get(name) != wanted:
            faults.append(
                f"{name} is declared with {wanted} bits, not {definitions.get(name)}"
            )
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
