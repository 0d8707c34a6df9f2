"""Company: its details, PVUT, rates, agreements, accounts, letterhead, readings and tariff."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QPushButton, QWidget

from pvu_desk.gui.common.destinations import Destination, Tab
from pvu_desk.gui.common.document_viewer import preview_pdf
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.screen_names import ScreenName
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.company.element_dialogs import ask_to_rename_element
from pvu_desk.gui.editing.confirming import ask_if_amounts_change
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.editing.record_list import RecordList, needs_selection, record_cols
from pvu_desk.gui.setup.wizard import SetupWizard
from pvu_desk.gui.tariffs.tariff_change import save_changes_asking
from pvu_desk.gui.tariffs.tariff_tabs import ReadingsTab, TariffsTab
from pvu_desk.gui.widgets.basics import STRETCH, button, chooser, column, em, label, offer, panel, row, scrolling, tabs
from pvu_desk.gui.widgets.form import RecordForm, run_with_errors_shown
from pvu_desk.gui.widgets.prompts import present
from pvu_desk.office.editing import changes_to_save, save_record
from pvu_desk.office.paperwork import envelope_test
from pvu_desk.office.setting_up import save_setup
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Agreement, BillingAccount, Carrier, Company, Pvut, Rate, Record
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.factors.pvut_start import first_pvut_day


class DetailsTab(QWidget):
    """Some of the company's own columns. What was typed here survives a change made on another tab."""

    def __init__(self, session: Session, groups: Sequence[Sequence[str]], buttons: Sequence[QPushButton] = ()) -> None:
        super().__init__()
        self._session = session
        self._error = label(tone="bad")
        self._company: Company | None = None
        self.forms = [RecordForm(TABLES["companies"], names, session.book, lambda: session.as_of) for names in groups]
        self._save = button(
            "Save changes", lambda: run_with_errors_shown(self.save, self.forms, self._error), primary=True
        )
        self._error.hide()
        for form in self.forms:
            form.setMaximumWidth(em(36))
            form.changed.connect(self._follow_edits)
        fields = row(*((column(form, STRETCH), 5) for form in self.forms), STRETCH, gap=2)
        self.setLayout(
            column((scrolling(panel(fields)), 1), self._error, row(self._save, *buttons, STRETCH), margin=0.8)
        )

    def show_company(self, company: Company) -> None:
        before = self._company
        self._company = company
        for form in self.forms:
            form.refresh(self._session.book)
            form.set(
                {
                    name: getattr(company, name)
                    for name in form.fields
                    if before is None
                    or before.company != company.company
                    or getattr(before, name) != getattr(company, name)
                }
            )
        self._follow_edits()

    def edited(self) -> Company:
        assert self._company is not None
        return replace(self._company, **{name: value for form in self.forms for name, value in form.values().items()})

    def save(self) -> None:
        session = self._session
        before = self._company
        after = self.edited()
        attachments = [attachment for form in self.forms for attachment in form.attachments()]
        save = partial(session.act, self, lambda _: save_record(session.office, after, before, attachments))
        if before is None or before == after:
            return
        changes = changes_to_save(session.book, after, before, attachments)
        session.office.preview(changes)
        ask = ask_if_amounts_change if before.tariff == after.tariff else save_changes_asking
        ask(self, session, changes, save)

    def _follow_edits(self) -> None:
        try:
            self._save.setEnabled(self._company is not None and self.edited() != self._company)
        except Refusal:
            self._save.setEnabled(True)


def _unused_columns(rates: Sequence[Rate]) -> list[str]:
    used = {
        "Service": any(rate.service for rate in rates),
        "Route": any(rate.route for rate in rates),
        TABLES["rates"].columns["resembles"].label: any(rate.resembles for rate in rates),
        "To": any(rate.end for rate in rates),
    }
    return [heading for heading, is_used in used.items() if not is_used]


class CompanyScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._which = chooser("Company", {})
        self._remove = button("Remove this company…", lambda: remove(self, session, [self._company]))
        self.details = DetailsTab(
            session,
            (
                ("company", "tariff", "method", "bill_day", "books_from", "ocn", "back_billing_months"),
                ("address", "city", "state", "zip", "revenue_account", "receivable_account"),
            ),
        )
        self.letterhead = DetailsTab(
            session,
            (("signer", "signer_title", "phone", "email", "logo"), ("preprinted", "address_right", "address_down")),
            [button("Save and show a test page…", self._test_page)],
        )
        self.lists = self._make_lists()
        self.readings = ReadingsTab(session)
        self.tariffs = TariffsTab(session)
        self._pages: dict[str, QWidget] = {
            "Details": self.details,
            "PVUT": self.lists[Pvut],
            "Rates": self.lists[Rate],
            "Agreements": self.lists[Agreement],
            "Accounts": self.lists[BillingAccount],
            "Letterhead": self.letterhead,
            "Readings": self.readings,
            "Tariffs": self.tariffs,
        }
        self.tabs = tabs("Company", self._pages)
        self.setLayout(
            column(row(self._which, STRETCH, button("Add a company…", self._add_company), self._remove), (self.tabs, 1))
        )
        self._which.activated.connect(session.refresh_screen)
        self.tabs.currentChanged.connect(session.refresh_screen)

    def _make_lists(self) -> dict[type[Record], RecordList]:
        rename = button("Rename element…", lambda: ask_to_rename_element(self, self.session, lists[Rate].table.current))
        lists: dict[type[Record], RecordList] = {
            Pvut: self._list(
                "pvut",
                ("direction", "from", "pvut", "cic", "basis"),
                "No PVUT is on file, so 0% is used. Add yours, or work it out with a call study.",
                buttons=[button("Call studies", lambda: self.session.go(ScreenName.CALLS))],
            ),
            Rate: self._list(
                "rates",
                (
                    "element",
                    "direction",
                    "service",
                    "route",
                    "unit",
                    "from",
                    "to",
                    "intrastate",
                    "interstate",
                    "miles",
                    "cic",
                    "resembles",
                ),
                "No rates yet. Add one for each element that you bill, and another when it changes.",
                [rename],
            ),
            Agreement: self._list(
                "agreements",
                ("cic", "direction", "from", "to", "terms", "pvu", "reference"),
                "No interconnection agreements. Add one only if it overrides the tariff for a carrier.",
            ),
            BillingAccount: self._list(
                "accounts",
                ("cic", "ban", "no_factor"),
                "Nothing particular to any carrier's account. Add one for a BAN that differs by company, or for a "
                "carrier that never reported a factor.",
            ),
        }
        needs_selection(lists[Rate].table, rename)
        return lists

    @property
    def _company(self) -> Company:
        return self.session.book.companies[self._which.currentData()]

    def _list(self, table: str, names: tuple[str, ...], empty: str, buttons: Sequence[QPushButton] = ()) -> RecordList:
        def edit(record: Record | None) -> None:
            company, book = self._company, self.session.book
            defaults: dict[str, object] = {"company": company.company}
            if table == "pvut" and not book.filed(Pvut, company.company, ""):
                tariff = book.tariff_of(company.company)
                defaults["from"] = first_pvut_day(company, tariff, tariff.factor_directions[-1])
            edit_record(self, self.session, table, record, defaults={} if record else defaults)

        return RecordList(
            self.session,
            table,
            record_cols(self.session, table, names, headings={"no_factor": "No letter"}),
            empty,
            edit=edit,
            buttons=buttons,
        )

    def refresh(self) -> None:
        session = self.session
        offer(self._which, {name: name for name in sorted(session.book.companies) if session.company in ("", name)})
        self._which.setVisible(self._which.count() > 1)
        for widget in (self.tabs, self._remove):
            widget.setEnabled(bool(session.book.companies))
        if not session.book.companies:
            return
        company = self._company
        for tab in (self.details, self.letterhead):
            tab.show_company(company)
        for record_type, listing in self.lists.items():
            own = [
                record for record in session.book.all(record_type) if getattr(record, "company", "") == company.company
            ]
            listing.show_items(
                own,
                _unused_columns([record for record in own if isinstance(record, Rate)]) if record_type is Rate else (),
            )
        if isinstance(shown := self.tabs.currentWidget(), ReadingsTab | TariffsTab):
            shown.show_company(company)

    def focus_on(self, destination: Destination) -> None:
        if isinstance(destination, Rate | Pvut | Agreement):
            self._which.setCurrentIndex(self._which.findData(destination.company))
            self.tabs.setCurrentWidget(self.lists[type(destination)])
            self.session.refresh_screen()
            self.lists[type(destination)].select(destination)
        elif destination is Tab.RATES:
            self.tabs.setCurrentWidget(self.lists[Rate])

    def new(self) -> None:
        if not self.session.book.companies:
            self._add_company()
        elif isinstance(shown := self.tabs.currentWidget(), RecordList):
            shown.add()

    def _add_company(self) -> None:
        def save(changes: Sequence[Change], _: Path) -> Session:
            session.act(self, lambda progress: save_setup(session.office, changes, progress))
            session.show_company(next(change.after.company for change in changes if isinstance(change.after, Company)))
            return session

        session = self.session
        session.office.require_writable()
        present(SetupWizard(self, session.book, save, needs_file=False))

    def _test_page(self) -> None:
        self.letterhead.save()
        session, company = self.session, self._company
        sample = Carrier(
            cic="0000",
            carrier="Sample Carrier",
            attention="Access Billing",
            address="100 Example Avenue",
            city="Anytown",
            state="KS",
            zip="66200",
        )
        preview_pdf(self, session, "Envelope test page", lambda: envelope_test(session.office, company.company, sample))
