"""Editing a tariff in plain words, revision by revision, with its effect in view before saving."""

from contextlib import suppress
from datetime import date
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QListWidget, QStackedWidget, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.common.reasons import ReasonsPane
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.tariffs.tariff_change import save_tariff_asking, tariff_effects
from pvu_desk.gui.widgets.basics import (
    STRETCH,
    button,
    chooser,
    column,
    em,
    label,
    literal,
    named,
    offer,
    panel,
    row,
    scrolling,
    split,
)
from pvu_desk.gui.widgets.dialog import Dialog
from pvu_desk.gui.widgets.fields import Field, make_field
from pvu_desk.gui.widgets.form import Form
from pvu_desk.office.own_tariffs import companies_under
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.values import BadValue, parse_value, tidy
from pvu_desk.rules.factors.examples import worked_examples
from pvu_desk.rules.rating.explain import Section
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.answers import free_id, usual_name
from pvu_desk.tariffs.copies import with_clauses_of, without_clauses_of
from pvu_desk.tariffs.loader import checked
from pvu_desk.tariffs.tariff import Revision, Tariff
from pvu_desk.tariffs.terms import RULE_GROUPS, RULES, Rule

_KINDS = {"flag": Kind.FLAG, "count": Kind.COUNT, "date": Kind.DATE, "text": Kind.TEXT, "choice": Kind.CHOICE}


def _column(key: str, rule: Rule) -> Column:
    return Column(
        _KINDS[rule.kind],
        rule.label,
        choices=rule.choices,
        bounds=(0, rule.most),
        name=key,
        required=rule.kind in ("text", "choice"),
        default=False if rule.kind == "flag" else None,
    )


class TariffEditor(Dialog):
    def __init__(self, parent: QWidget, session: Session, tariff: Tariff, company: str, replacing: bool) -> None:
        super().__init__(
            parent,
            "Change the tariff" if replacing else "Make your own tariff",
            "A revision holds only what it changes. A blank number or date means that the tariff sets none. Issued "
            "credits never change.",
        )
        self._session = session
        self._source = tariff
        self._replacing = replacing
        self._tariff = tariff if replacing else without_clauses_of(tariff, tariff)
        self._loading = False
        self._position = len(tariff.revisions) - 1
        self._bad: dict[str, str] = {}
        form = partial(Form, book=session.book, today=lambda: session.as_of)
        self.heading = form(
            [
                Column(Kind.TEXT, "Name", name="name", required=True),
                Column(Kind.TEXT, "Citation", name="citation", required=True),
            ]
        )
        self._usual_name = tariff.name
        self.heading.set({"name": tariff.name, "citation": tariff.citation if replacing else tariff.name})
        self.revision = form(
            [
                Column(Kind.DATE, "Effective", name="effective", required=True),
                Column(Kind.TEXT, "Title", name="title", default=""),
            ]
        )
        self.forms = [self.heading, self.revision]
        self._which = chooser("Revision", {})
        self.fields: dict[str, Field] = {}
        self.clauses: dict[str, QLineEdit] = {}
        self.groups = named(QListWidget(), "Part of the tariff")
        self.outcome = ReasonsPane("Worked example and problems")
        self.keep_clauses = QCheckBox(literal(f"Keep the citation and clause numbers of “{tariff.name}”"))
        self.adopt = chooser(
            "Company", {"": "No company yet", **{name: name for name in sorted(session.book.companies)}}
        )
        self._lay_out()
        if not replacing:
            self.adopt.setCurrentIndex(self.adopt.findData(_likely_owner(session.book, tariff, company)))
            self._follow_company()
        self.adopt.currentIndexChanged.connect(self._follow_company)
        self.keep_clauses.toggled.connect(self._follow_keeping)
        self._which.activated.connect(lambda position: self.run(partial(self._switch, position)))
        self.revision.changed.connect(self._redate)
        self._load()
        self.ask_before_dropping(lambda: self._tariff)

    def _lay_out(self) -> None:
        pages = QStackedWidget()
        self.groups.setSpacing(em(0.1))
        self.groups.addItems(RULE_GROUPS)
        self.groups.setFixedWidth(self.groups.sizeHintForColumn(0) + em(1.5))
        for group in RULE_GROUPS:
            pages.addWidget(scrolling(panel(column(self._group(group), STRETCH, margin=0.3))))
        self.groups.currentRowChanged.connect(pages.setCurrentIndex)
        self.groups.setCurrentRow(0)
        self._remove = button("Remove it", self._remove_revision)
        top = row(
            (column(self.heading, None if self._replacing else self.keep_clauses), 1),
            (
                column(
                    row((self._which, 1), button("&Add a revision", self._add_revision), self._remove), self.revision
                ),
                1,
            ),
            gap=1.5,
        )
        self.arrange(
            column(top, (split(panel(row(self.groups, (pages, 1))), self.outcome, (7, 3), stacked=True), 1)),
            [self.step("Save", self._save), self.step("Show the &effect on credits", self._show_effect, primary=False)],
            (76, 50),
            aside=[] if self._replacing else [label("It is the tariff of", wrap=False), self.adopt],
        )

    def _follow_company(self) -> None:
        before = self._usual_name
        self._usual_name = usual_name(self.adopt.currentData())
        self.heading.set(
            {name: self._usual_name for name, field in self.heading.fields.items() if field.text() == before}
        )

    def _follow_keeping(self, keep: bool) -> None:
        self._tariff = (with_clauses_of if keep else without_clauses_of)(self._source, self._tariff)
        if self.heading["citation"].text() in (self._usual_name, self._source.citation):
            self.heading.set({"citation": self._source.citation if keep else self._usual_name})
        self._load()

    def _group(self, group: str) -> QGridLayout:
        grid, session = QGridLayout(), self._session
        grid.setVerticalSpacing(em(0.25))
        grid.addWidget(label("Clause", bold=True), 0, 2)
        for line, (key, rule) in enumerate(((key, rule) for key, rule in RULES.items() if rule.group == group), 1):
            if rule.kind != "flag":
                grid.addWidget(label(rule.label), line, 0, 1, 2 if rule.kind == "clause" else 1)
            if rule.kind != "clause":
                field = self.fields[key] = make_field(_column(key, rule), session.book, lambda: session.as_of)
                if rule.kind == "flag":
                    grid.addWidget(field.widget, line, 0, 1, 2)  # a check box carries its own label
                else:
                    grid.addWidget(field.widget, line, 1)
                field.changed.connect(partial(self._edited, key))
            self.clauses[key] = named(QLineEdit(), f"Clause: {rule.label}")
            self.clauses[key].textChanged.connect(lambda _, key=key: self._edited(key))
            grid.addWidget(self.clauses[key], line, 2)
        for position, share in enumerate((8, 9, 4)):
            grid.setColumnStretch(position, share)
        return grid

    def _put(self, revision: Revision) -> None:
        revisions = self._tariff.revisions
        self._tariff = replace(
            self._tariff, revisions=(*revisions[: self._position], revision, *revisions[self._position + 1 :])
        )

    def _list_revisions(self) -> None:
        offer(
            self._which,
            {
                str(position): f"{'Revision' if position else 'First filing'} of {short_date(revision.effective)}"
                for position, revision in enumerate(self._tariff.revisions)
            },
            str(self._position),
        )

    def _load(self) -> None:
        revision, terms = self._tariff.revisions[self._position], self._tariff.editions[self._position]
        self._loading = True
        self._bad = {}
        self.revision.set({"effective": revision.effective, "title": revision.title})
        for key, clause in self.clauses.items():
            clause.setText(terms.clause(key))
            if key in self.fields:
                self.fields[key].set(terms.value(key))
        self._loading = False
        self._remove.setEnabled(self._position > 0)
        self._list_revisions()
        self._review()

    def _edited(self, key: str) -> None:
        if self._loading:
            return
        revision = self._tariff.revisions[self._position]
        values, clauses = dict(revision.values), dict(revision.clauses) | {key: tidy(self.clauses[key].text())}
        self._bad.pop(key, None)
        if field := self.fields.get(key):
            try:
                values[key] = parse_value(field.column, field.text())
            except BadValue as error:
                self._bad[key] = str(error)
        if self._position:
            inherited = self._tariff.editions[self._position - 1]
            values = {name: value for name, value in values.items() if value != inherited.value(name)}
            clauses = {name: clause for name, clause in clauses.items() if clause != inherited.clause(name)}
        self._put(replace(revision, values=values, clauses=clauses))
        self._review()

    def _redate(self) -> None:
        with suppress(Refusal):
            if not self._loading:
                self._put(replace(self._tariff.revisions[self._position], **self.revision.values()))
                self._list_revisions()
                self._review()

    def _switch(self, position: int) -> None:
        self._list_revisions()
        self._require_readable()
        self._position = position
        self._load()

    def _add_revision(self) -> None:
        self._require_readable()
        last = self._tariff.revisions[-1].effective
        self._position = len(self._tariff.revisions)
        self._put(Revision(max(self._session.as_of, date(last.year + 1, 1, 1)), "", {}, {}))
        self._load()
        self.revision["effective"].widget.setFocus(Qt.FocusReason.TabFocusReason)

    def _remove_revision(self) -> None:
        self._tariff = replace(
            self._tariff,
            revisions=tuple(
                revision for position, revision in enumerate(self._tariff.revisions) if position != self._position
            ),
        )
        self._position -= 1
        self._load()

    def _require_readable(self) -> None:
        if self._bad:
            raise Refusal(Problem(cause, f"{RULES[key].group}: {RULES[key].label}") for key, cause in self._bad.items())

    def _draft(self) -> Tariff:
        self._require_readable()
        self.revision.values()
        heading = self.heading.values()
        key = self._tariff.id if self._replacing else free_id(heading["name"], self._session.book.tariffs)
        return checked(replace(self._tariff, id=key, **heading))

    def _review(self, *effects: Section) -> None:
        try:
            examples = worked_examples(self._draft().editions[self._position])
        except Refusal as refusal:
            self.outcome.show_sections(
                [Section("It cannot be saved yet", [Reason(str(problem)) for problem in refusal.problems])]
            )
        else:
            self.outcome.show_sections(
                [*effects, Section("Worked example: the carrier reports 40%, and yours is 10%", examples)]
            )

    def _show_effect(self) -> None:
        effects = tariff_effects(self, self._session, self._draft(), self.adopt.currentData())
        reasons = [Reason(text) for text in effects.values()] or [Reason("No company is under this tariff.")]
        self._review(Section("Effect on this office's credits", reasons))

    def _save(self) -> None:
        save_tariff_asking(
            self,
            self._session,
            self._draft(),
            replacing=self._replacing,
            adopt_for=self.adopt.currentData(),
            then=self.accept,
        )


def _likely_owner(book: Book, source: Tariff, in_view: str) -> str:
    """Whose tariff a copy is likely to be. Among several companies it is never one that uses another tariff."""
    users = companies_under(book, source)
    if in_view in users or len(book.companies) == 1:
        return in_view
    return users[0] if len(users) == 1 else ""
