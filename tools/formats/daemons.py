"""What daemons make of their files. sshd, chronyd and MariaDB print their settings, and redis's lines go
through its own splitter, which hiredis has too. That also stands in for programs that print nothing."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from ctypes import CDLL, POINTER, byref, c_char_p, c_int
from ctypes.util import find_library
from pathlib import Path

from library import Settings, declare, text

# The values of each name, in their order.
Values = dict[str, list[str]]

SPLIT_AS_REDIS = [
    "cups-daemon/etc/cups/cups-files.conf",
    "dhcpcd-base/etc/dhcpcd.conf",
    "libldap-common/etc/ldap/ldap.conf",
    "login/etc/login.defs",
    "mosquitto/etc/mosquitto/mosquitto.conf",
    "mpd/etc/mpd.conf",
    "ntpsec/etc/ntpsec/ntp.conf",
    "openssh-client/etc/ssh/ssh_config",
    "privoxy/usr/share/privoxy/config",
    "redis-sentinel/etc/redis/sentinel.conf",
    "redis-server/etc/redis/redis.conf",
    "tinyproxy/etc/tinyproxy/tinyproxy.conf",
]

hiredis = CDLL(find_library("hiredis"))
split = declare(hiredis, "sdssplitargs", POINTER(c_char_p), c_char_p, POINTER(c_int))


def words(line: str) -> list[str]:
    count = c_int()
    found = split(line.encode(), byref(count))
    return [text(found[at]) for at in range(count.value)] if found else [line]


def of_lines(lines: Iterable[str]) -> Values:
    values: Values = {}
    for line in lines:
        if line.strip() and not line.lstrip().startswith("#"):
            name, *rest = words(line)
            values.setdefault(name, []).append(" ".join(rest))
    return values


def of_settings(settings: Settings) -> Values:
    """What hyks has read, with its values split likewise."""
    values: Values = {}
    for name, value in settings.items():
        if f"{name}.#0" not in settings:
            joined = " ".join(words(value or ""))
            values.setdefault(re.sub(r"\.#\d+$", "", name), []).append(joined)
    return values


def install(source: Path, target: Path, root: Path) -> Path:
    """Copies a file to `target` below `root`, where its includes then look too."""
    target = root / target
    target.parent.mkdir(parents=True, exist_ok=True)
    include = re.compile(
        r"^(!?(include|includedir|confdir) +)/", re.MULTILINE | re.IGNORECASE
    )
    target.write_text(include.sub(rf"\1{root}/", source.read_text()))
    return target


def output(*command: str | Path, user: str | None = None) -> list[str]:
    return subprocess.check_output(command, text=True, user=user).splitlines()


def chrony(packages: Path, root: Path) -> tuple[Path, Values]:
    package = packages / "chrony"
    file = install(
        package / "usr/share/chrony/chrony.conf", Path("etc/chrony.conf"), root
    )
    printed = of_lines(output(package / "usr/sbin/chronyd", "-p", "-f", file))
    # It follows this directive, and does not print it.
    return file, printed | {"confdir": [f"{root}/etc/chrony/conf.d"]}


def sshd(packages: Path, root: Path) -> tuple[Path, Values]:
    """All of its settings, in lower case, after a drop-in has been added to the package's file."""
    package = packages / "openssh-server"
    file = install(
        package / "usr/share/openssh/sshd_config", Path("etc/sshd_config"), root
    )
    (root / "etc/ssh/sshd_config.d").mkdir(parents=True)
    (root / "etc/ssh/sshd_config.d/site.conf").write_text(
        'Port=2222\nBanner "/etc/motd"\n'
    )
    key = root / "key"
    output(
        packages / "openssh-client/usr/bin/ssh-keygen",
        "-qt",
        "ed25519",
        "-N",
        "",
        "-f",
        key,
    )
    program = shutil.copy(package / "usr/sbin/sshd", root)
    # For root, it would insist on a directory in /run.
    user = "nobody" if os.getuid() == 0 else None
    if user:
        shutil.chown(root, user)
        shutil.chown(key, user)
    printed = of_lines(output(program, "-T", "-f", file, "-h", key, user=user))
    # It prints a line for each word of a list.
    return file, {name: [" ".join(values)] for name, values in printed.items()}


def mariadb(packages: Path, root: Path) -> tuple[Path, Settings]:
    """The package's file, with the server's files in the directory that it includes."""
    sections: set[str] = set()
    for package in packages / "mariadb-common", packages / "mariadb-server":
        for source in package.glob("etc/mysql/**/*.cnf"):
            copy = install(source, source.relative_to(package), root)
            sections.update(re.findall(r"^\[(.*)\]", copy.read_text(), re.MULTILINE))
    (root / "etc/mysql/conf.d").mkdir(exist_ok=True)
    file = root / "etc/mysql/mariadb.cnf"
    program = packages / "mariadb-client-core/usr/bin/my_print_defaults"
    settings: Settings = {}
    for section in sections:
        for option in output(program, f"--defaults-file={file}", section):
            name, equals, value = option.removeprefix("--").partition("=")
            settings[f"{section}.{name}"] = value if equals else None
    return file, settings
