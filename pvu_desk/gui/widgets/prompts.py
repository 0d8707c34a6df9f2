"""Messages, confirmations and file choosers."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from pvu_desk.gui.widgets.preferences import preferences
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.safe_files import file_name

_PROBLEMS_SHOWN = 8
_FILE_KINDS = {
    ".xlsx": "Excel workbook",
    ".pdf": "PDF",
    ".csv": "CSV",
    ".ics": "Calendar",
    ".iif": "QuickBooks IIF",
    ".pvu": "PVU Desk office",
    ".txt": "Text",
    ".toml": "PVU Desk tariff",
}


def present(dialog: QDialog) -> None:
    """Without a nested event loop, so that nothing runs on underneath it."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.show()


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "PVU Desk", "", parent=parent.window() if parent else None)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def inform(parent: QWidget | None, text: str, details: Sequence[str] = ()) -> None:
    box = _box(parent, QMessageBox.Icon.Information, text)
    box.setDetailedText("\n".join(details[:2000]))
    present(box)


def complain(parent: QWidget | None, refusal: Refusal) -> None:
    problems = [str(problem) for problem in refusal.problems]
    box = _box(parent, QMessageBox.Icon.Warning, "\n\n".join(problems[:_PROBLEMS_SHOWN]))
    if len(problems) > _PROBLEMS_SHOWN:
        box.setDetailedText("\n".join(problems[:2000]))
    present(box)


def confirm(parent: QWidget, text: str, choices: Mapping[str, Callable[[], object]], decline: str = "Cancel") -> None:
    box = _box(parent, QMessageBox.Icon.Question, text)
    for verb in choices:
        box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(decline, QMessageBox.ButtonRole.RejectRole))

    def decided() -> None:
        if box.clickedButton() and (action := choices.get(box.clickedButton().text())):
            attempt(parent, action)

    box.finished.connect(decided)
    present(box)


def attempt(parent: QWidget, action: Callable[[], object]) -> None:
    window = parent.window()  # the action may remove the widget that started it
    try:
        action()
    except Refusal as refusal:
        complain(window, refusal)
    except Cancelled:
        pass


def guarded(parent: QWidget, action: Callable[[], object]) -> Callable[..., None]:
    """A slot that ignores its signal's arguments and shows a refusal as a message."""
    return lambda *_: attempt(parent, action)


def _last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    last = Path(str(preferences().value("folder", documents)))
    return last if last.is_dir() else Path.home()


def _chosen(text: str, is_folder: bool = False) -> Path:
    if not text:
        raise Cancelled
    preferences().setValue("folder", text if is_folder else str(Path(text).parent))
    return Path(text)


def ask_save_path(parent: QWidget, title: str, name: str, suffix: str) -> Path:
    kinds = f"{_FILE_KINDS.get(suffix, 'File')} (*{suffix})"
    path = _chosen(
        QFileDialog.getSaveFileName(parent, title, str(_last_folder() / (file_name(name) + suffix)), kinds)[0]
    )
    if path.suffix.lower() == suffix.lower():
        return path
    # The chooser asked about the name as typed, not about this one.
    path = path.with_name(path.name + suffix)
    if path.exists():
        raise Refusal(f"{path.name} already exists. Choose it by its full name to replace it.")
    return path


def ask_open_path(parent: QWidget, title: str, kind: str, suffixes: tuple[str, ...]) -> Path:
    return _chosen(QFileDialog.getOpenFileName(parent, title, str(_last_folder()), _kinds(kind, suffixes))[0])


def ask_open_paths(parent: QWidget, title: str, kind: str, suffixes: tuple[str, ...]) -> list[Path]:
    names = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), _kinds(kind, suffixes))[0]
    return [_chosen(name) for name in names or [""]]


def _kinds(kind: str, suffixes: tuple[str, ...]) -> str:
    return f"{kind} ({' '.join('*' + suffix for suffix in suffixes)});;All files (*)"


def ask_folder(parent: QWidget, title: str) -> Path:
    return _chosen(QFileDialog.getExistingDirectory(parent, title, str(_last_folder())), is_folder=True)
