import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from pvu_desk.gui import start
from pvu_desk.gui.shell import system

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]


def on_windows(monkeypatch, build):
    windows = SimpleNamespace(platform="win32", getwindowsversion=lambda: SimpleNamespace(build=build))
    monkeypatch.setattr(system, "sys", windows)


@pytest.mark.parametrize(
    ("version", "allowed"), [("6.8.0.2", False), ("6.8.1", True), ("6.12.9", True), ("6.13.0", False)]
)
def test_the_versions_of_qt(version, allowed):
    (qt,) = [needed for needed in map(Requirement, PROJECT["dependencies"]) if needed.name == "PySide6-Essentials"]
    assert (version in qt.specifier) is allowed


def test_the_window_names_the_least_windows_instead_of_failing_to_load(monkeypatch, capsys):
    on_windows(monkeypatch, 17762)
    assert start.main([]) == 1 and "Windows 10 (version 1809 or later)" in capsys.readouterr().err
    on_windows(monkeypatch, 17763)
    assert system.old_windows_message() == ""
