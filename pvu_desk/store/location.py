"""Places where a live SQLite file is at risk."""

import re
import sys
from contextlib import suppress
from pathlib import Path

_SYNCED = re.compile(
    r"(onedrive|dropbox|google ?drive|my drive|icloud ?drive|box sync|nextcloud|sharepoint)\b|box$", re.I
)
_NETWORK_FILE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "fuse.sshfs", "fuse.gvfsd-fuse")
_DRIVE_REMOTE = 4


def location_warning(path: Path) -> str:
    advice = "Keep the office file on this computer's own disk, and choose that place as the second backup folder."
    if synced := next((part for part in path.parent.parts if _SYNCED.match(part)), None):
        return f"This file is in a synced folder ({synced}), where syncing can damage it or split it in two. {advice}"
    if _on_network(path):
        return f"This file is on a network share, where a dropped connection can damage it. {advice}"
    return ""


def _on_network(path: Path) -> bool:
    if str(path).startswith(("\\\\", "//")):
        return True
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE)
    with suppress(OSError, ValueError):
        mounts = [line.split()[1:3] for line in Path("/proc/mounts").read_text(errors="replace").splitlines()]
        holding = [(point, kind) for point, kind in mounts if path.is_relative_to(point.replace("\\040", " "))]
        return max(holding, key=lambda mount: len(mount[0]))[1] in _NETWORK_FILE_SYSTEMS
    return False
