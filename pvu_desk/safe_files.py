"""Writing files so that a reader finds the old one or the new one, never half of either."""

import errno
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from pvu_desk.permissions import share_like, share_with_folders_group, share_with_folders_writers
from pvu_desk.problems import Refusal

T = TypeVar("T")
_SQLITE_HEADER = b"SQLite format 3\x00"
_PRIVATE = 0o600
_AS_USUAL = 0o666  # less the umask
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)  # seconds
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_LONGEST_NAME = 255  # bytes
_DEVICES = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d)(?=\s*(?:\.|$))")


def explain_os_error(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"The disk is full, so {path.name} was not written. Free some space and try again."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return f"The folder {path.parent} does not exist."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return f"The folder {path.parent} is read-only, or you may not write there. Choose another folder."
    return f"{path} could not be written: {error.strerror or error}."


def require_fit_name(path: Path) -> None:
    """Windows would not always refuse: after a colon it writes a hidden stream, and NUL swallows what it is given."""
    for name in path.parts:
        if len(os.fsencode(name)) > _LONGEST_NAME:
            raise Refusal(f"The name “{name[:30]}…” is too long. Choose a shorter one.")
    for name in path.relative_to(path.anchor).parts if os.name == "nt" else ():
        if found := _FORBIDDEN.search(name) or _DEVICES.match(name):
            raise Refusal(f"Windows does not allow “{found[0]}” in the name “{name}”. Choose another name.")


@contextmanager
def replacing(path: Path, like: Path | None = None) -> Iterator[Path]:
    """Gives an empty file beside `path`, which takes its place if the block raises nothing.

    It is shared as the file that it replaces was, or else as `like` is. With neither, it is a new office file.
    """
    with _written_beside(path, _PRIVATE) as partial:
        yield partial
        if model := path if path.exists() else like:
            share_like(partial, model)
        else:
            share_with_folders_group(partial)


@contextmanager
def _written_beside(path: Path, mode: int) -> Iterator[Path]:
    require_fit_name(path)
    if path.is_dir():
        raise Refusal(f"{path} is a folder. Give a file name.")
    partial = path.with_name(f".{path.stem[:40]}.{os.urandom(4).hex()}.part")
    try:
        os.close(os.open(partial, os.O_CREAT | os.O_EXCL | os.O_WRONLY, mode))
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        _retry_while_in_use(path, lambda: partial.replace(path))
    except OSError as error:
        raise Refusal(explain_os_error(error, path)) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _retry_while_in_use(path: Path, action: Callable[[], T]) -> T:
    """A virus scanner holds a new file for a moment, so a refusal counts only once it has lasted."""
    for pause in (*_PAUSES, 0):
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    raise Refusal(f"{path.name} is open in Excel or another program, or is read-only. Close it or choose another name.")


@contextmanager
def exporting(path: Path) -> Iterator[Path]:
    """Like `replacing`, for a file that goes to others, so it follows its folder. It never replaces an office file."""
    with _written_beside(path, _AS_USUAL) as partial:
        share_with_folders_writers(partial)
        if path.is_file():
            # Opened for writing, so that a file in use is found before any other of the same export is replaced.
            with _retry_while_in_use(path, lambda: path.open("rb+")) as existing:
                if existing.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                    raise Refusal(f"{path.name} is an office file and must not be written over. Choose another name.")
        yield partial


def export_bytes(path: Path, content: bytes) -> None:
    with exporting(path) as partial:
        partial.write_bytes(content)


def make_folder(folder: Path) -> None:
    """A private one. On Windows it takes its parent's permissions: 0o700 there would shut a second clerk out."""
    _make_folder(folder, 0o777 if sys.platform == "win32" else 0o700)


def make_export_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder, 0o777)
        share_with_folders_writers(folder)


def _make_folder(folder: Path, mode: int) -> None:
    require_fit_name(folder)
    try:
        folder.mkdir(mode=mode, parents=True, exist_ok=True)
    except FileExistsError:
        raise Refusal(f"{folder} is a file, not a folder.") from None
    except OSError as error:
        raise Refusal(explain_os_error(error, folder)) from error


def file_name(text: str) -> str:
    """Valid as a file name on Windows."""
    name = _FORBIDDEN.sub("-", text)[:120].strip(" .") or "file"
    return f"_{name}" if _DEVICES.match(name) else name
