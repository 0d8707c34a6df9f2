"""The clerk's manual, opened by F1 at the current screen."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from pvu_desk.gui.widgets.basics import column, em, named, split
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.resources import MANUAL

PAGES = (
    "README",
    "first-run",
    "quarterly-routine",
    "letters",
    "importing",
    "disputes",
    "claims",
    "mail",
    "closing-a-quarter",
    "call-studies",
    "company",
    "backup",
    "figures",
    "glossary",
)
_PAGE_OF_SCREEN = {
    "": "first-run",
    "today": "quarterly-routine",
    "carriers": "letters",
    "letters": "letters",
    "deadlines": "quarterly-routine",
    "bills": "importing",
    "credits": "closing-a-quarter",
    "disputes": "disputes",
    "mail": "mail",
    "calls": "call-studies",
    "company": "company",
    "history": "backup",
}


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        ratio = self.devicePixelRatioF()
        image = QImage(str(MANUAL / QUrl(name).path())).scaledToWidth(
            round(em(46) * ratio), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(ratio)
        return image


class ManualDialog(Dialog):
    def __init__(self, parent: QWidget, screen: str) -> None:
        super().__init__(parent, "PVU Desk manual")
        self._texts = [(MANUAL / f"{page}.md").read_text("utf-8") for page in PAGES]
        self.contents = named(QListWidget(), "Contents")
        self.page = named(_Page(openLinks=False), "Manual")
        self.contents.setSpacing(em(0.15))
        self.contents.addItems([text.partition("\n")[0].removeprefix("# ") for text in self._texts])
        self.page.document().setDocumentMargin(em(0.8))
        self.arrange(column((split(self.contents, self.page, (1, 3)), 1)), [], (70, 46), "Close")
        self.contents.currentRowChanged.connect(self._show)
        self.page.anchorClicked.connect(self._follow)
        self.contents.setCurrentRow(PAGES.index(_PAGE_OF_SCREEN[screen]))

    def _show(self, position: int) -> None:
        self.page.setMarkdown(self._texts[position])
        block = self.page.document().begin()
        while block.isValid():
            cursor, spacing = QTextCursor(block), block.blockFormat()
            if not cursor.currentTable():
                spacing.setTopMargin(em(0.8 if spacing.headingLevel() > 1 else 0.3))
                cursor.setBlockFormat(spacing)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        if (page := Path(link.path()).stem) in PAGES:
            self.contents.setCurrentRow(PAGES.index(page))
