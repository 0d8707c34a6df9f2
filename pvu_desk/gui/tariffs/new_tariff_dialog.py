"""A tariff from a few questions, for a company that is already on file."""

from PySide6.QtWidgets import QWidget

from pvu_desk.gui.common.session import Session
from pvu_desk.gui.tariffs.tariff_change import save_tariff_asking
from pvu_desk.gui.tariffs.tariff_questions import TariffQuestions
from pvu_desk.gui.widgets.basics import column
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.form import Form
from pvu_desk.records.columns import Column, Kind


class NewTariffDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, company: str) -> None:
        super().__init__(
            parent,
            "A tariff for another state or company",
            "Answer from the VoIP section of your intrastate access tariff. You see the effect first.",
        )
        self._session = session
        self.questions = TariffQuestions(session.book)
        self.whose = Form(
            [Column(Kind.COMPANY, "It is the tariff of", name="company", required=True)],
            session.book,
            lambda: session.as_of,
        )
        self.whose.set({"company": company})
        self.forms = [self.whose, *self.questions.forms]
        self.arrange(column(self.whose, self.questions, gap=1), [self.step("Save", self._save)], (48, 0))

    def _save(self) -> None:
        company = self.whose.values()["company"]
        tariff = self.questions.tariff(company, self._session.book)
        save_tariff_asking(self, self._session, tariff, replacing=False, adopt_for=company, then=self.accept)
