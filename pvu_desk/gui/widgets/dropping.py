"""Files dragged onto a window."""

import struct
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PureWindowsPath

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from pvu_desk.gui.widgets.prompts import attempt
from pvu_desk.problems import Refusal
from pvu_desk.safe_files import file_name
from pvu_desk.scratch import scratch_folder

# Classic Outlook drags files that are not on disk: a list of their names, and each one's content.
_NAMES = 'application/x-qt-windows-mime;value="FileGroupDescriptorW"'
_CONTENT = 'application/x-qt-windows-mime;value="FileContents"'
_DESCRIPTOR = struct.Struct("<I64xI520s")  # flags, size and name
_HAS_SIZE = 0x40


def accept_files(event: QDropEvent) -> bool:
    """Only as a copy: told of a move, Explorer or Outlook would delete the original."""
    data = event.mimeData()
    has_files = any(url.isLocalFile() for url in data.urls()) or data.hasFormat(_NAMES)
    event.setAccepted(has_files and bool(event.possibleActions() & Qt.DropAction.CopyAction))
    if event.isAccepted():
        event.setDropAction(Qt.DropAction.CopyAction)
    return event.isAccepted()


def take_drop(window: QWidget, event: QDropEvent, take: Callable[[Sequence[Path]], None]) -> None:
    if not accept_files(event):
        return
    paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
    from_outlook = [] if paths else _outlook_files(event.mimeData())

    def deliver() -> None:
        if not paths and not (from_outlook and all(content for _, content in from_outlook)):
            raise Refusal(
                "Outlook does not hand over a whole message this way. Drag it to your desktop first, then drag that "
                "file here. An attachment can usually be dragged straight from the message."
            )
        take(paths or [scratch_copy(name, content) for name, content in from_outlook])

    # After the drop has returned, since Explorer waits for that.
    QTimer.singleShot(0, window, partial(attempt, window, deliver))


def _outlook_files(data: QMimeData) -> list[tuple[str, bytes]]:
    """Qt reads an attachment's content, but gives none for a message, which comes as a storage."""
    listing = bytes(data.data(_NAMES).data())
    count = min(int.from_bytes(listing[:4], "little"), max(len(listing) - 4, 0) // _DESCRIPTOR.size)
    files = []
    for index in range(count):
        flags, size, name = _DESCRIPTOR.unpack_from(listing, 4 + index * _DESCRIPTOR.size)
        content = bytes(data.data(f"{_CONTENT};index={index}").data())
        if not content and count == 1:
            content = bytes(data.data(_CONTENT).data())
        name = name.decode("utf-16-le", "replace").partition("\x00")[0]
        files.append((name, content[:size] if flags & _HAS_SIZE and size else content))
    return files


def scratch_copy(name: str, content: bytes) -> Path:
    """A file that lasts until the program ends."""
    given = PureWindowsPath(name)
    path = Path(scratch_folder(), file_name(given.stem) + "." + file_name(given.suffix[1:] or "dat"))
    path.write_bytes(content)
    return path
