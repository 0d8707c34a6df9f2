"""The notices of all that ships inside the frozen program, gathered from the installed packages."""

import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from pvu_desk.resources import RESOURCES

_LICENCE_FILE = re.compile(r"licen[sc]e|copying|notice", re.I)
_TEXTS = Path(__file__).parent / "licence-texts"
_OPENING = """PVU Desk includes the work of others, under the terms below.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate, unmodified
libraries in the _internal folder, and you may replace them with other builds. The Qt Project publishes their source.
The table of area codes is derived from libphonenumber's data, under the Apache License 2.0.
"""


def third_party_notices() -> str:
    parts = [_OPENING]
    for package in sorted(_shipped("pvu-desk", set()), key=lambda distribution: distribution.name.lower()):
        terms = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or ["see below"]
        files = (
            file for file in package.files or () if ".dist-info" in file.parts[0] and _LICENCE_FILE.search(str(file))
        )
        parts.append(
            _section(
                f"{package.name} {package.version}: {terms[0].splitlines()[0]}",
                *(Path(str(file.locate())) for file in files),
            )
        )
    python = (Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt")
    parts.append(
        _section(f"Python {sys.version.split()[0]}: PSF License", *(path for path in python if path.is_file()))
    )
    parts.append(_section("Liberation Sans", RESOURCES / "fonts" / "OFL.txt"))
    return "\n".join(parts + [_section(path.stem, path) for path in sorted(_TEXTS.iterdir())])


def _section(title: str, *files: Path) -> str:
    return "\n".join(["=" * 100, title, "=" * 100, *(path.read_text("utf-8", "replace") for path in files), ""])


def _shipped(name: str, seen: set[str]) -> Iterator[metadata.Distribution]:
    for requirement in map(Requirement, metadata.requires(name) or ()):
        if requirement.name.lower() not in seen and (
            not requirement.marker or requirement.marker.evaluate({"extra": ""})
        ):
            seen.add(requirement.name.lower())
            yield metadata.distribution(requirement.name)
            yield from _shipped(requirement.name, seen)
