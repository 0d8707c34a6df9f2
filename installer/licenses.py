"""The notices of all that ships inside the frozen program, from the installed packages and `bundled-code.toml`."""

import json
import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from pvu_desk.resources import RESOURCES

TEXTS = Path(__file__).parent / "license-texts"
_BUNDLED_CODE = Path(__file__).with_name("bundled-code.toml")
_LICENSE_FILE = re.compile(r"licen[sc]e|copying|notice", re.I)
_OPENING = """PVU Desk includes the work of others, under the terms below.
Each package has a section. The licenses that several of them name are printed once, at the end.

The table of area codes is derived from libphonenumber's data, under the Apache License 2.0.
"""


class Component(NamedTuple):
    """Someone else's code that is compiled into a package."""

    name: str
    license: str
    copyright: str


def third_party_notices() -> str:
    packages = sorted(shipped_packages(), key=lambda package: package.name.lower())
    python = (Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt")
    return "\n".join(
        [
            _OPENING,
            *map(package_section, packages),
            _section(
                f"Python {sys.version.split()[0]}: PSF License", *(_read(path) for path in python if path.is_file())
            ),
            _section("Liberation Sans", _read(RESOURCES / "fonts" / "OFL.txt")),
            *(_section(path.stem, _read(path)) for path in sorted(TEXTS.iterdir())),
        ]
    )


def shipped_packages() -> list[metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    waiting = ["pvu-desk"]
    while waiting:
        for requirement in map(Requirement, metadata.requires(waiting.pop()) or ()):
            name = canonicalize_name(requirement.name)
            if name not in found and (not requirement.marker or requirement.marker.evaluate({"extra": ""})):
                found[name] = metadata.distribution(name)
                waiting.append(name)
    return list(found.values())


def package_section(package: metadata.Distribution) -> str:
    """The build stops rather than ship a package with no terms."""
    notice = _added_for(package).get("notice", "")
    series = ".".join(package.version.split(".")[:2])
    texts = [notice.format(version=package.version, series=series)] if notice else []
    texts += [_read(path) for path in _about_files(package) if _LICENSE_FILE.search(_within_about(path))]
    if not texts:
        raise SystemExit(f"{package.name} comes with no license file. Give it a notice in {_BUNDLED_CODE.name}.")
    if components := components_of(package):
        lines = (
            f"  {name} ({terms}){f': Copyright {holders}' if holders else ''}" for name, terms, holders in components
        )
        texts.append("\n".join(["It includes:", *lines]))
    terms = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or ["see below"]
    return _section(f"{package.name} {package.version}: {terms[0].splitlines()[0]}", *texts)


def components_of(package: metadata.Distribution) -> list[Component]:
    return [*(Component(*listed) for listed in _added_for(package).get("components", ())), *_crates(package)]


def _crates(package: metadata.Distribution) -> Iterator[Component]:
    """A wheel that is built from Rust lists them in a CycloneDX file."""
    for path in _about_files(package):
        if path.name.endswith(".cyclonedx.json"):
            for crate in json.loads(_read(path))["components"]:
                if crate.get("scope") != "excluded":  # used only to build it
                    terms = " AND ".join(license["expression"] for license in crate["licenses"])
                    yield Component(f"{crate['name']} {crate['version']}", terms, crate.get("author") or "its authors")


def _added_for(package: metadata.Distribution) -> dict[str, Any]:
    added: dict[str, Any] = tomllib.loads(_read(_BUNDLED_CODE)).get(canonicalize_name(package.name), {})
    return added


def _about_files(package: metadata.Distribution) -> list[Path]:
    return [Path(str(file.locate())) for file in package.files or () if ".dist-info" in file.parts[0]]


def _within_about(path: Path) -> str:
    return path.as_posix().rpartition(".dist-info/")[2]


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace")


def _section(title: str, *texts: str) -> str:
    return "\n".join(["=" * 100, title, "=" * 100, *texts, ""])
