"""Palettes, the few styles that build on them, and icons drawn in the palette's colors."""

from collections.abc import Mapping
from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import (
    QAction,
    QColor,
    QGuiApplication,
    QIcon,
    QPainter,
    QPalette,
    QPixmap,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from pvu_desk.resources import RESOURCES

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}
_Role = QPalette.ColorRole
# Each role in the light theme and the dark one.
_COLORS = {
    _Role.Window: ("#F3F5F8", "#22262C"),
    _Role.Base: ("#FFFFFF", "#2B3038"),
    _Role.AlternateBase: ("#F6F8FB", "#30363F"),
    _Role.WindowText: ("#1B2430", "#E6E9EE"),
    _Role.Text: ("#1B2430", "#E6E9EE"),
    _Role.ButtonText: ("#1B2430", "#E6E9EE"),
    _Role.Button: ("#FBFCFD", "#3A414B"),
    _Role.Mid: ("#CBD2DC", "#505966"),
    _Role.Midlight: ("#E3E8EF", "#363C45"),
    _Role.Light: ("#FFFFFF", "#4A525E"),
    _Role.Dark: ("#9AA4B2", "#15181C"),
    _Role.Highlight: ("#1F5FAE", "#3572BF"),
    _Role.Accent: ("#1F5FAE", "#3572BF"),
    _Role.HighlightedText: ("#FFFFFF", "#FFFFFF"),
    _Role.Link: ("#1A58A6", "#8DBBF5"),
    _Role.PlaceholderText: ("#5F6B7A", "#A3ADBA"),
    _Role.ToolTipBase: ("#FFFFFF", "#3A414B"),
    _Role.ToolTipText: ("#1B2430", "#E6E9EE"),
}
_TONES = {"bad": ("#B3261E", "#FF9A90"), "warn": ("#8A5A00", "#F0C060"), "good": ("#1B6E3C", "#7FD6A0")}
_STYLES = """
QFrame#card {{ background: palette(base); border: 1px solid palette(mid); border-radius: 0.35em; }}
QFrame#banner {{ background: {tint}; border: 1px solid {warn}; border-radius: 0.3em; }}
QListWidget#sidebar {{ background: palette(midlight); border: none; outline: none; padding: 0.4em; }}
QListWidget#sidebar::item {{ padding-left: 0.3em; border-radius: 0.3em; }}
QListWidget#sidebar::item:selected {{ background: palette(highlight); color: palette(highlighted-text); }}
QTableView QHeaderView::section {{ background: palette(window); border: none; border-bottom: 1px solid palette(mid);
    border-right: 1px solid palette(midlight); padding: 0.2em 0.55em; }}
QTableView::item {{ padding: 0 0.35em; }}
QTableView::item:!focus {{ border: none; }} /* without which Qt 6.8 pads only the selected row */
QTableView::item:selected {{ background: palette(highlight); color: palette(highlighted-text); }}
QTabWidget::pane {{ border: 1px solid palette(mid); top: -1px; }}
QPushButton#primary:enabled {{ background: palette(highlight); color: palette(highlighted-text);
    border: 2px solid palette(highlight); border-radius: 0.2em; padding: 0.16em 0.8em; }}
QPushButton#primary:focus, QPushButton#primary:hover {{ border-color: palette(text); }}
QLabel[tone="bad"] {{ color: {bad}; }} QLabel[tone="warn"] {{ color: {warn}; }} QLabel[tone="good"] {{ color: {good}; }}
QLabel[tone="quiet"] {{ color: palette(placeholder-text); }}
"""
# Fusion outlines these in near black, which a dark palette swallows.
_DARK_STYLES = """
QCheckBox::indicator:unchecked { border: 1px solid palette(placeholder-text); background: palette(base); }
QLineEdit { border: 1px solid palette(mid); border-radius: 2px; padding: 0.1em; background: palette(base); }
QLineEdit:focus { border-color: palette(link); }
QComboBox QLineEdit { border: none; }
"""
_ICONS = {
    "today": "M3 11l9-8 9 8M5 10v10h5v-6h4v6h5V10",
    "carriers": "M3 20h18M4 16h5v-5h6V6h5",
    "letters": "M6 3h8l4 4v14H6zM14 3v4h4M9 12h6M9 16h6",
    "deadlines": "M4 5h16v15H4zM4 10h16M8 3v4M16 3v4",
    "bills": "M4 4h16v16H4zM4 9h16M4 14h16M10 4v16",
    "credits": "M12 3v18M17 7c-2-2-10-3-10 2s10 1 10 6-8 4-10 2",
    "disputes": "M5 21V4h13l-3 4 3 4H5",
    "mail": "M3 6h18v13H3zM3 7l9 7 9-7",
    "calls": "M5 4h4l1 5-2 2c1 2 3 4 5 5l2-2 5 1v4c-8 2-17-7-15-15z",
    "company": "M5 21V4h10v17M15 10h4v11M3 21h18M8 8h4M8 12h4M8 16h4",
    "history": "M4 12a8 8 0 1 0 3-6L4 9M4 4v5h5M12 8v5l3 2",
}
_icon_names: dict[int, str] = {}  # by Qt's key, which the copies of an icon share


def apply_theme(app: QApplication, theme: str) -> None:
    dark = theme == "dark" or (theme != "light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    colors = {role: QColor(on_dark if dark else on_light) for role, (on_light, on_dark) in _COLORS.items()}
    palette = QPalette(colors[_Role.Button], colors[_Role.Window])
    for role, color in colors.items():
        palette.setColor(role, color)
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8A94A1"))
    before = _tone_names()
    app.setStyleSheet("")  # replacing a style sheet directly restyles each widget once for every ancestor
    app.setPalette(palette)
    tint = QColor(_TONES["warn"][1])
    tones = {tone: tone_color(tone).name() for tone in _TONES}
    styles = _STYLES.format(tint=f"rgba({tint.red()}, {tint.green()}, {tint.blue()}, {40 if dark else 70})", **tones)
    app.setStyleSheet(styles + _DARK_STYLES if dark else styles)
    recolored = dict(zip(before, _tone_names(), strict=True))
    for widget in app.allWidgets():
        _redraw_icons(widget)
        if isinstance(widget, QTextBrowser):
            _recolor(widget.document(), recolored)


def _tone_names() -> list[str]:
    return [tone_color(tone).name() for tone in (*_TONES, "quiet", "accent", "")]


def _redraw_icons(widget: QWidget) -> None:
    icon_holders: list[QAction | QAbstractButton | QListWidgetItem] = [*widget.actions()]
    if isinstance(widget, QAbstractButton):
        icon_holders.append(widget)
    elif isinstance(widget, QListWidget):
        icon_holders += map(widget.item, range(widget.count()))
    for holder in icon_holders:
        if name := _icon_names.get(holder.icon().cacheKey()):
            holder.setIcon(icon(name))


def _recolor(document: QTextDocument, colors: Mapping[str, str]) -> None:
    """Rich text keeps the colors that it was set in, its links' too."""
    runs = []
    block = document.begin()
    while block.isValid():
        runs += [(block.position() + run.start, run.length, run.format.foreground()) for run in block.textFormats()]
        block = block.next()
    cursor = QTextCursor(document)
    cursor.beginEditBlock()
    for start, length, brush in runs:
        if brush.style() != Qt.BrushStyle.NoBrush and (color := colors.get(brush.color().name())):
            style = QTextCharFormat()
            style.setForeground(QColor(color))
            cursor.setPosition(start)
            cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(style)
    cursor.endEditBlock()


def tone_color(tone: str) -> QColor:
    """Good, warn, bad, quiet, accent or plain, readable on the current palette."""
    palette = QGuiApplication.palette()
    if tone in _TONES:
        on_light, on_dark = _TONES[tone]
        return QColor(on_dark if palette.color(_Role.Window).lightness() < 128 else on_light)
    return palette.color({"quiet": _Role.PlaceholderText, "accent": _Role.Link}.get(tone, _Role.Text))


def icon(name: str) -> QIcon:
    """On an action, a button or a list's item, it follows a change of theme."""
    palette = QGuiApplication.palette()
    return _icon(name, palette.color(_Role.Text).name(), palette.color(_Role.HighlightedText).name())


@cache
def _icon(name: str, normal: str, selected: str) -> QIcon:
    result = QIcon()
    for mode, color in ((QIcon.Mode.Normal, normal), (QIcon.Mode.Selected, selected)):
        svg = (
            f'<svg viewBox="0 0 24 24"><path d="{_ICONS[name]}" fill="none" stroke-width="1.7" stroke-linecap="round" '
            f'stroke-linejoin="round" stroke="{color}"/></svg>'
        )
        result.addPixmap(_drawn(svg.encode(), 64), mode)
    _icon_names[result.cacheKey()] = name
    return result


def application_picture(size: int) -> QPixmap:
    return _drawn((RESOURCES / "icons" / "pvu-desk.svg").read_bytes(), size)


def _drawn(svg: bytes, size: int) -> QPixmap:
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg)).render(painter)
    return pixmap
