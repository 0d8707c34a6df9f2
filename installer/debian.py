"""The .deb: the frozen folder under /opt, with a desktop entry and the .pvu file type."""

import platform
import shutil
import subprocess
from pathlib import Path

from pvu_desk.gui.shell.system import DEBIAN_PACKAGES
from pvu_desk.resources import RESOURCES

_DESKTOP_ENTRY = """[Desktop Entry]
Type=Application
Name=PVU Desk
Comment=VoIP factors, deadlines, credits and notices
Exec=pvu-desk %f
Icon=pvu-desk
Categories=Office;Finance;
MimeType=application/x-pvu-desk;
"""
_FILE_TYPE = """<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pvu-desk">
    <comment>PVU Desk office</comment>
    <icon name="pvu-desk"/>
    <glob pattern="*.pvu"/>
  </mime-type>
</mime-info>
"""
_CONTROL = """Package: pvu-desk
Version: {version}
Architecture: {architecture}
Maintainer: PVU Desk maintainers
Section: office
Priority: optional
Installed-Size: {kilobytes}
Depends: libc6 (>= {libc}), libstdc++6, libcups2, fonts-dejavu-core, {libraries}
Description: VoIP factors, credits and notices for a telephone billing office
 Tracks carriers' PVU letters and tariff deadlines, and writes credit schedules and notices.
"""


def build_deb(program: Path, work: Path, dist: Path, version: str) -> Path:
    root = work / "deb"
    shutil.copytree(program, root / "opt" / "pvu-desk", symlinks=True)
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = _CONTROL.format(
        version=version,
        architecture=architecture,
        libc=platform.libc_ver()[1],
        libraries=", ".join(DEBIAN_PACKAGES),
        kilobytes=sum(path.lstat().st_size for path in root.rglob("*")) // 1024,
    )
    for name, text in {
        "DEBIAN/control": control,
        "usr/share/applications/pvu-desk.desktop": _DESKTOP_ENTRY,
        "usr/share/mime/packages/pvu-desk.xml": _FILE_TYPE,
        "usr/share/icons/hicolor/scalable/apps/pvu-desk.svg": (RESOURCES / "icons" / "pvu-desk.svg").read_text("utf-8"),
    }.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, "utf-8")
    (root / "usr" / "bin").mkdir()
    for name in ("pvu-desk", "pvu"):
        (root / "usr" / "bin" / name).symlink_to(f"/opt/pvu-desk/{name}")
    package = dist / f"pvu-desk_{version}_{architecture}.deb"
    subprocess.check_call(
        ["dpkg-deb", "--root-owner-group", "-Zgzip", "--build", root, package], stdout=subprocess.DEVNULL
    )
    return package
