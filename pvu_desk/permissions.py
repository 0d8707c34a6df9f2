"""Who may use the files that the program makes. On Windows each takes its folder's permissions instead."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_OWNER = 0o600
_GROUP = 0o060
_EVERYONE_ELSE = 0o006


def share_like(path: Path, model: Path) -> None:
    """Those who may use the file `model` may use `path`, which is a file or a folder."""
    with suppress(OSError):
        found = model.stat()
        mode = _OWNER | found.st_mode & (_GROUP | _EVERYONE_ELSE)
        if path.is_dir():
            mode |= (mode & 0o444) >> 2  # whoever may read it may enter it
            mode |= path.stat().st_mode & stat.S_ISGID
        _set(path, mode, found.st_gid)


def share_with_folders_group(path: Path) -> None:
    """For an office file, which is otherwise private. A group-writable setgid folder is made for sharing."""
    with suppress(OSError):
        folder = path.parent.stat()
        if folder.st_mode & stat.S_ISGID and folder.st_mode & stat.S_IWGRP:
            _set(path, _OWNER | _GROUP, folder.st_gid)


def share_with_folders_writers(path: Path) -> None:
    """For an export, which whoever may write in its folder may replace. A sticky folder, such as /tmp, is nobody's."""
    with suppress(OSError):
        folder = path.parent.stat()
        if folder.st_mode & stat.S_IWGRP and not folder.st_mode & stat.S_ISVTX:
            folders_rights = folder.st_mode & (0o077 if path.is_dir() else _GROUP | _EVERYONE_ELSE)
            _set(path, stat.S_IMODE(path.stat().st_mode) | folders_rights, folder.st_gid)


def _set(path: Path, mode: int, group: int) -> None:
    if sys.platform == "win32":
        return
    if mode & _GROUP and path.stat().st_gid != group:
        try:
            os.chown(path, -1, group)
        except PermissionError:
            if not mode & _EVERYONE_ELSE:  # the rights were meant for another group than ours
                mode &= ~0o070
    path.chmod(mode)
