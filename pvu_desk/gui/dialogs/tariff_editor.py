"""Editing a tariff in plain words, revision by revision, with its effect in view before saving."""

import re
from contextlib import suppress
from datetime import date
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QListWidget, QStackedWidget, QWidget

from pvu_desk.display import short_date
from pvu_desk.gui.dialogs.what_if import difference_sentence
from pvu_desk.gui.session import Session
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
from pvu_desk.gui.widgets.reasons import ReasonsPane
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.own_tariffs import checked, save_tariff
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.values import BadValue, parse_value, tidy
from pvu_desk.rules.examples import worked_examples
from pvu_desk.rules.explain import Section
from pvu_desk.rules.reasons import Reason
from pvu_desk.rules.what_if import Scenario, compare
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
        self._session, self._tariff, self._company, self._replacing = session, tariff, company, replacing
        self._loading, self._position = False, len(tariff.revisions) - 1
        self._bad: dict[str, str] = {}
        form = partial(Form, book=session.book, today=lambda: session.as_of)
        self.heading = form(
            [
                Column(Kind.TEXT, "Name", name="name", required=True),
                Column(Kind.TEXT, "Citation", name="citation", required=True),
            ]
        )
        self.heading.set(
            {"name": tariff.name if replacing else f"{company or 'Our'} tariff", "citation": tariff.citation}
        )
        self.revision = form(
            [
                Column(Kind.DATE, "Effective", name="effective", required=True),
                Column(Kind.TEXT, "Title", name="title", default=""),
            ]
        )
        self.forms, self._which = [self.heading, self.revision], chooser("Revision", {})
        self.fields: dict[str, Field] = {}
        self.clauses: dict[str, QLineEdit] = {}
        self.groups, pages = named(QListWidget(), "Part of the tariff"), QStackedWidget()
        self.groups.setSpacing(em(0.1))
        self.groups.addItems(RULE_GROUPS)
        self.groups.setFixedWidth(self.groups.sizeHintForColumn(0) + em(1.5))
        for group in RULE_GROUPS:
            pages.addWidget(scrolling(panel(column(self._group(group), STRETCH, margin=0.3))))
        self.groups.currentRowChanged.connect(pages.setCurrentIndex)
        self.groups.setCurrentRow(0)
        self.outcome, self.adopt = (
            ReasonsPane("Worked example and problems"),
            QCheckBox(literal(f"Put {company} under this tariff")),
        )
        self._remove = button("Remove it", self._remove_revision)
        top = row(
            (self.heading, 1),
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
            aside=[self.adopt],
        )
        self.adopt.setChecked(not replacing)
        self.adopt.setVisible(bool(company) and not replacing)
        self._which.activated.connect(lambda position: self.run(partial(self._switch, position)))
        self.revision.changed.connect(self._redate)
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
                grid.addWidget(field.widget, line, int(rule.kind != "flag"), 1, 2 if rule.kind == "flag" else 1)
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
                str(position): f"{'Revision' if position else 'First filing'} of {short_date(each.effective)}"
                for position, each in enumerate(self._tariff.revisions)
            },
            str(self._position),
        )

    def _load(self) -> None:
        revision, terms = self._tariff.revisions[self._position], self._tariff.editions[self._position]
        self._loading, self._bad = True, {}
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
            revisions=tuple(each for position, each in enumerate(self._tariff.revisions) if position != self._position),
        )
        self._position -= 1
        self._load()

    def _require_readable(self) -> None:
        if self._bad:
            raise Refusal(Problem(cause, f"{RULES[key].group}: {RULES[key].label}") for key, cause in self._bad.items())

    def _draft(self) -> Tariff:
        self._require_readable()
        self.revision.values()
        heading, key = self.heading.values(), self._tariff.id
        if not self._replacing:
            stem = "own-" + (re.sub(r"[^a-z0-9]+", "-", heading["name"].lower()).strip("-") or "tariff")
            key = next(
                each
                for each in (stem, *(f"{stem}-{number}" for number in range(2, 100)))
                if each not in self._session.book.tariffs
            )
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
                [*effects, Section("Worked example: the carrier reports 40%, and yours is 10%", examples)],
                with_readings=False,
            )

    def _show_effect(self) -> None:
        tariff, ledger = self._draft(), self._session.ledger
        companies = [
            name
            for name, each in ledger.book.companies.items()
            if each.tariff == tariff.id or (name == self._company and not self._replacing)
        ]
        effects = run_task(
            self,
            "Comparing…",
            lambda progress: [
                Reason(
                    f"{name}: {difference_sentence(compare(ledger, name, Scenario(tariff=tariff), progress=progress))}"
                )
                for name in companies
            ],
        )
        self._review(
            Section("Effect on this office's credits", effects or [Reason("No company is under this tariff.")])
        )

    def _save(self) -> None:
        session, tariff, adopt = self._session, self._draft(), self._company if self.adopt.isChecked() else ""
        session.act(
            self, lambda _: save_tariff(session.office, tariff, self._replacing, adopt), f"Saved {tariff.name}."
        )
        self.accept()
