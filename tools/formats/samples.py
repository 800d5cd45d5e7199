"""Checks each file of a folder against NAME.expected beside it: its settings, or {"error": LINE}.

Usage: samples.py FOLDER
"""

import json
import sys
from pathlib import Path

from library import read


def main() -> None:
    answers = sorted(Path(sys.argv[1]).glob("*.expected"))
    for answer in answers:
        sample = answer.with_suffix("")
        settings, message = read(sample.name, sample.read_bytes())
        found = {"error": int(message.split(":")[1])} if settings is None else settings
        if found != json.loads(answer.read_text()):
            sys.exit(f"{sample.name} gives {found} {message}")
    if not answers:
        sys.exit(f"there are no samples in {sys.argv[1]}")
    print(f"{len(answers)} samples give their settings")


if __name__ == "__main__":
    main()
