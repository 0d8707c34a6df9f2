"""A pane that says why, with each reason's clause, and its reading behind a link."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QTextBrowser

from pvu_desk.gui.widgets.appearance import tone_color
from pvu_desk.gui.widgets.basics import em
from pvu_desk.rules.rating.explain import Section
from pvu_desk.rules.readings import READINGS, Reading
from pvu_desk.rules.reasons import Reason

_READING_SCHEME = "reading"


def toned(text: str, tone: str) -> str:
    return f'<span style="color: {tone_color(tone).name()}">{escape(text)}</span>'


def reason_html(reason: Reason) -> str:
    why = _why_link(reason.reading) if reason.reading else ""
    return f"{escape(reason.text)} {toned(reason.clause, 'quiet')} {why}"


def _why_link(reading: Reading) -> str:
    return f'<a href="{_READING_SCHEME}:{reading}">Why?</a>'


class ReasonsPane(QTextBrowser):
    """A click on a Why link puts the reading's words in its place."""

    link_followed = Signal(QUrl)  # any other link

    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self._empty = empty
        self.document().setDocumentMargin(em(0.6))
        self.document().setDefaultStyleSheet(f"p {{ margin: 0 0 {em(0.35)}px 0; }}")
        self.setTabChangesFocus(True)
        self.anchorClicked.connect(self._follow)
        self.show_sections([])

    def show_sections(self, sections: Iterable[Section]) -> None:
        parts: list[str] = []
        for section in sections:
            if section.heading:
                parts.append(f"<p><b>{escape(section.heading)}</b></p>")
            parts += [f"<p>{reason_html(reason)}</p>" for reason in section.reasons]
        self.show_html("".join(parts) or toned(self._empty, "quiet"))

    def show_html(self, html: str) -> None:
        self._html = html
        self.setHtml(html)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() != _READING_SCHEME:
            self.link_followed.emit(link)
            return
        reading, scrolled = Reading(link.path()), self.verticalScrollBar().value()
        words = toned(f"How we read the tariff: {READINGS[reading]}", "quiet")
        self.show_html(self._html.replace(_why_link(reading), f"<br>{words}"))
        self.verticalScrollBar().setValue(scrolled)
