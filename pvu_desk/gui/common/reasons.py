"""A pane that says why, with each reason's clause and reading."""

from collections.abc import Iterable
from html import escape

from PySide6.QtWidgets import QTextBrowser

from pvu_desk.gui.widgets.appearance import tone_color
from pvu_desk.gui.widgets.basics import em
from pvu_desk.rules.rating.explain import Section
from pvu_desk.rules.reasons import Reason, readings_used


def toned(text: str, tone: str) -> str:
    return f'<span style="color: {tone_color(tone).name()}">{escape(text)}</span>'


def reason_html(reason: Reason) -> str:
    return f"{escape(reason.text)} {toned(reason.authority, 'quiet')}"


class ReasonsPane(QTextBrowser):
    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self._empty = empty
        self.document().setDocumentMargin(em(0.6))
        self.document().setDefaultStyleSheet(f"p {{ margin: 0 0 {em(0.35)}px 0; }}")
        self.show_sections([])

    def show_sections(self, sections: Iterable[Section], with_readings: bool = True) -> None:
        parts: list[str] = []
        reasons: list[Reason] = []
        for section in sections:
            if section.heading:
                parts.append(f"<p><b>{escape(section.heading)}</b></p>")
            parts += [f"<p>{reason_html(reason)}</p>" for reason in section.reasons]
            reasons += section.reasons
        parts += [f"<p>{toned(text, 'quiet')}</p>" for text in readings_used(reasons) if with_readings]
        self.setHtml("".join(parts) or toned(self._empty, "quiet"))
