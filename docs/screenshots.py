"""Takes the manual's screenshots from the sample office.

    python docs/screenshots.py                    those that the manual shows, into docs/manual/images
    python docs/screenshots.py FOLDER [dark]      every screen and dialog, full and empty, for review

Use a screen of at least 1366 × 768, since dialogs shrink to fit it. Set QT_SCALE_FACTOR=2 to review at 200%.
The picture of the schedule needs LibreOffice.
"""

import re
import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path

import pypdfium2
from PIL import ImageOps
from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QTabWidget

from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.disputes.event_dialog import question_letter
from pvu_desk.gui.notices.notice_dialog import write_batch, write_notice
from pvu_desk.gui.setup.pages import ANOTHER_TARIFF
from pvu_desk.gui.shell.application import make_application
from pvu_desk.gui.shell.window import MainWindow
from pvu_desk.gui.shell.workspace import SCREENS
from pvu_desk.gui.widgets.appearance import apply_theme
from pvu_desk.office.demo import write_samples
from pvu_desk.office.demo_years import BASALT, CEDAR, COMET
from pvu_desk.office.editing import save_records
from pvu_desk.office.office import Office
from pvu_desk.records.facts import Company, Letter
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.resources import MANUAL
from pvu_desk.rules.dates import add_months

# A maximized window on a 1366 × 768 screen, less the title bar and task bar.
WINDOW = 1366, 697
TODAY = date.today()
MONTH = f"{TODAY:%b-%y}"
EXPORT = f"""Made-up CABS export
CIC Code,Carrier Name,End Office,Jurisdiction,Usage Month,Orig MOU,Term MOU
901,Aurora Sample Long Distance,North,Intrastate,{MONTH},"81,200","77,310"
901,Aurora Sample Long Distance,South,Intrastate,{MONTH},"60,045","58,002"
901,Aurora Sample Long Distance,North,Interstate,{MONTH},"40,110","39,800"
906,Flint Sample Fiber,North,Intrastate,{MONTH},"5,020","4,400"
Total,,,,,"186,375","179,512"
"""
LETTER = f"""Made-up sample letter\n\nDune Sample Telecom (CIC 0904)\n{TODAY:%B %d, %Y}\n\nTo Cedar Sample Telephone:\n
Our originating PVU-C factor is 46%, based on our Form 477 filing. Our PIU remains 65%.\n"""


def detailed_export():
    """Half a year of bills at a PVUT of 5. One carrier's factor changes, and one has no VoIP share."""
    carriers = {
        "0901,Aurora Sample Long Distance": [33.5] * 6,
        "0902,Birch Sample Networks": [18.3] * 3 + [22.1] * 3,
        "0904,Dune Sample Telecom": [32.55] * 6,
        "0906,Flint Sample Fiber": [0] * 6,
    }
    lines = [
        "Made-Up Telephone",
        "CIC,Carrier Name,Bill Date,Usage Month,Direction,Rate Element,Intrastate MOU,PVU Applied,"
        "Intrastate Rate,Interstate Rate",
    ]
    for carrier, pvus in carriers.items():
        for month, pvu in enumerate(pvus, 1):
            for element, rates in (("Local switching", "0.035,0.015"), ("Carrier common line", "0.01,0")):
                dates = f"2026-{month + 1:02}-10,2026-{month:02}"
                lines.append(f"{carrier},{dates},Originating,{element},{40_000 + 1_234 * month},{pvu},{rates}")
    return "\n".join(lines)


def tab_titles(tabs):
    return [tabs.tabText(index) for index in range(tabs.count())]


class Tour:
    def __init__(self, folder, wanted, scratch):
        self.folder, self.wanted, self.scratch = folder, wanted, scratch
        self.window = MainWindow()
        self.window.start()
        self.window.resize(*WINDOW)
        self.window.show()

    @property
    def top(self):
        return next(
            (dialog for dialog in reversed(self.window.findChildren(QDialog)) if dialog.isVisible()), self.window
        )

    def take(self, name, close=False):
        self.window.status.clear()
        QTest.qWait(200)
        if self.wanted is None or name in self.wanted:
            self.top.grab().save(str(self.folder / f"{name}.png"))
        while close and self.top is not self.window:
            self.top.done(0)

    def click(self, text):
        QApplication.processEvents()
        buttons = self.top.findChildren(QPushButton)
        next(
            button for button in buttons if button.isVisible() and button.text().replace("&", "").startswith(text)
        ).click()

    def go(self, screen, tab=None):
        """`tab` is a tab's title. Without one, the first is shown."""
        self.window.workspace.go(ScreenName(screen))
        if tabs := self.window.workspace.shown.findChild(QTabWidget):
            tabs.setCurrentIndex(tab_titles(tabs).index(tab) if tab else 0)
        return self.window.workspace.shown

    def screens(self, prefix=""):
        for name in SCREENS:
            tabs = self.go(name).findChild(QTabWidget)
            for number, tab in enumerate(tab_titles(tabs) if tabs else [None], 1):
                self.go(name, tab)
                self.take(f"{prefix}{name}{f'-{number}' if number > 1 else ''}")

    def dialog(self, name, screen, text, tab):
        self.go(screen, tab)
        self.click(text)
        self.take(name, close=True)

    def first_run(self):
        self.take("welcome")
        export = self.scratch / "access-bills.csv"
        export.write_text(detailed_export(), "utf-8")
        self.window.take_files([export])
        self.top.company.set({"tariff": "wa-mcdaniel"})
        for page in ("setup-company", "setup-found"):
            self.take(page)
            self.click("Next")
        self.top.path.setText(r"C:\Users\Billing\PVU Desk\Made-Up Telephone.pvu")
        self.take("setup", close=True)
        self.click("Set up")
        self.top.company.set({"company": "Made-Up Telephone", "tariff": ANOTHER_TARIFF, "bill_day": 10})
        self.take("setup-typed")
        self.click("Next")
        self.top.tariff.form.set({"directions": "each"})
        self.take("setup-tariff")
        self.click("Next")
        self.top.factors.form.set({"originating": 5})
        self.take("setup-typed-factors")
        self.top.factors.start.history.click()
        self.take("setup-history")
        self.click("Next")
        self.take("setup-rates", close=True)

    def sample(self):
        self.window.files.explore()
        self.go("calls")
        self.click("New study")
        self.take("call-study")
        self.click("Study")
        self.take("call-study-2")
        self.click("Keep")
        letters = self.go("letters")
        letters.entry.form.set({"cic": "0904", "received": date.today(), "pvuc": 46, "basis": "Form 477"})
        letters.list.table.select(lambda judged: "jump" in judged.flags)
        self.go("carriers").table.select(lambda figures: figures.carrier.cic == BASALT)
        self.go("bills").minutes.table.select()
        self.screens()

    def dialogs(self):
        for name, screen, text, tab in (
            ("bill", "bills", "Add bill", "Minutes"),
            ("carrier", "carriers", "Change", None),
            ("letter", "letters", "Change", None),
            ("issue", "credits", "Issue credits", None),
            ("schedule", "credits", "Excel", None),
            ("journal", "credits", "Journal", None),
            ("what-if", "credits", "What if", None),
            ("earlier-credit", "credits", "Enter an earlier", "Issued"),
            ("case-file", "disputes", "Case file", None),
            ("new-notice", "mail", "Write a notice", None),
            ("wording", "mail", "Standard wording", None),
            ("delivery", "mail", "Record delivery", None),
            ("rate", "company", "Add rate", "Rates"),
            ("agreement", "company", "Add agreement", "Agreements"),
            ("tariff-editor", "company", "Make your own", "Tariffs"),
        ):
            self.dialog(name, screen, text, tab)
        actions = {action.text().replace("&", ""): action for action in self.window.findChildren(QAction)}
        for name, text in (
            ("calculator", "PVU calculator…"),
            ("backups", "Backups and restore…"),
            ("manual", "Manual"),
            ("support", "Save a support file…"),
        ):
            actions[text].trigger()
            self.take(name, close=True)

    def notices(self):
        session = self.window.files.session
        jump = session.book.filed(Letter, CEDAR, COMET)
        question_letter(self.window, session, EventKind.DISPUTED, max(jump, key=lambda letter: letter.received))
        self.take("step", close=True)
        write_notice(self.window, session, NoticeKind.DISPUTE, CEDAR, BASALT, "")
        self.take("notice", close=True)
        write_batch(self.window, session, NoticeKind.REQUEST, CEDAR)
        self.take("batch", close=True)

    def documents(self):
        schedule, letter = write_samples(self.window.files.session.office, self.scratch)
        subprocess.run(["soffice", "--headless", "--convert-to", "pdf", "--outdir", self.scratch, schedule], check=True)
        for name, path in (("schedule-page", schedule.with_suffix(".pdf")), ("dispute-letter", letter)):
            with pypdfium2.PdfDocument(path) as pdf:
                ImageOps.expand(pdf[0].render(scale=1.4).to_pil(), 1, "gray").save(self.folder / f"{name}.png")

    def several_rows(self):
        table = self.go("bills", "Minutes").minutes.table
        table.select_only(lambda bill: bill in table.items[:3])
        self.click("Change")
        self.top.form.set({"piu": 40})
        self.take("several", close=True)

    def dropped_files(self):
        for name, text in (("letter.txt", LETTER), ("export.csv", EXPORT)):
            (self.scratch / name).write_text(text)
        self.window.take_files([self.scratch / "letter.txt"])
        self.take("letter-file", close=True)
        self.window.take_files([self.scratch / "export.csv"])
        self.top.columns.given.set({"company": CEDAR, "bill_date": add_months(TODAY, 1, 10)})
        self.take("import-columns")
        self.click("Next")
        self.take("import", close=True)

    def empty_office(self):
        with Office.new(self.scratch / "Empty.pvu", date.today()) as office:
            save_records(
                office,
                "Set up",
                [Company(company="Made-Up Telephone", tariff="sd-access", method="factor", bill_day=5)],
            )
        self.window.files.open(self.scratch / "Empty.pvu")
        self.screens("empty-")


def main():
    reviewing = len(sys.argv) > 1
    folder = Path(sys.argv[1]) if reviewing else MANUAL / "images"
    folder.mkdir(parents=True, exist_ok=True)
    shown = {
        name for page in MANUAL.glob("*.md") for name in re.findall(r"images/([\w-]+)\.png", page.read_text("utf-8"))
    }
    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        apply_theme(make_application(), "dark" if "dark" in sys.argv[2:] else "light")
        tour = Tour(folder, None if reviewing else shown, Path(scratch))
        tour.first_run()
        tour.sample()
        tour.dialogs()
        tour.notices()
        tour.documents()
        tour.several_rows()
        tour.dropped_files()
        tour.empty_office()
        tour.window.close()


if __name__ == "__main__":
    main()
