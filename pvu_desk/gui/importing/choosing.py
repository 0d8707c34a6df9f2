"""Asking for the files to bring in."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.widgets.prompts import ask_open_paths
from pvu_desk.office.sorting import FILE_SUFFIXES


def ask_for_files(parent: QWidget) -> list[Path]:
    return ask_open_paths(parent, "Choose one file or many", "Bills, letters and call records", FILE_SUFFIXES)
