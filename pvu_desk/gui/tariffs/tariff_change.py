"""No company's tariff changes until the clerk has seen the company's name and the effect in dollars."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from pvu_desk.display import counted, listed
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.credits.what_if_dialog import difference_sentence
from pvu_desk.gui.widgets.prompts import confirm
from pvu_desk.gui.widgets.tasks import run_task
from pvu_desk.office.own_tariffs import companies_under, save_tariff
from pvu_desk.progress import Progress
from pvu_desk.records.book import Change
from pvu_desk.records.facts import Company
from pvu_desk.records.kept import OwnTariff
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.what_if import Scenario, compare
from pvu_desk.tariffs.tariff import Tariff


def tariff_effects(parent: QWidget, session: Session, tariff: Tariff, adopt_for: str = "") -> dict[str, str]:
    """A paragraph for each company that saving this tariff would touch."""
    names = dict.fromkeys(filter(None, [adopt_for, *companies_under(session.book, tariff)]))
    office_figures, scenario = session.figures, Scenario(tariff=tariff)
    return run_task(
        parent,
        "Comparing…",
        lambda progress: {name: _effect(office_figures, name, tariff, scenario, progress) for name in names},
    )


def save_tariff_asking(
    parent: QWidget,
    session: Session,
    tariff: Tariff,
    replacing: bool,
    adopt_for: str = "",
    then: Callable[[], object] = lambda: None,
) -> None:
    def save() -> None:
        session.act(
            parent, lambda _: save_tariff(session.office, tariff, replacing, adopt_for), f"Saved {tariff.name}."
        )
        then()

    if effects := tariff_effects(parent, session, tariff, adopt_for):
        _ask(parent, list(effects), list(effects.values()), save)
    else:
        save()


def save_changes_asking(
    parent: QWidget, session: Session, changes: Sequence[Change], save: Callable[[], object]
) -> None:
    """Saves at once, unless a change puts a company under another tariff or rewrites the one that it is under."""
    book, office_figures = session.book, session.figures
    touching = [change for change in changes if isinstance(change.record, Company | OwnTariff)]
    tariffs = book.changed(touching).tariffs
    # By the name on file, since the same change may rename the company.
    companies = dict(book.companies) | {
        change.before.company: change.record for change in touching if isinstance(change.before, Company)
    }
    names = [name for name, company in companies.items() if book.tariff_of(name) != tariffs[company.tariff]]
    if not names:
        save()
        return

    def effect(name: str, progress: Progress) -> str:
        tariff = tariffs[companies[name].tariff]
        scenario = Scenario(tariff=tariff, company_settings={"method": companies[name].method})
        return _effect(office_figures, name, tariff, scenario, progress)

    _ask(
        parent, names, run_task(parent, "Comparing…", lambda progress: [effect(name, progress) for name in names]), save
    )


def _effect(office_figures: OfficeFigures, company: str, tariff: Tariff, scenario: Scenario, progress: Progress) -> str:
    now = office_figures.book.tariff_of(company)
    change = (
        f"{company} is under “{now.name}”, whose rules change."
        if now.id == tariff.id
        else f"{company} moves from “{now.name}” to “{tariff.name}”."
    )
    if not any(figures.bills for figures in office_figures.select(company)):
        return f"{change} It has no bills on file yet."
    comparisons = compare(office_figures, company, scenario, progress=progress)
    moved = sum(bool(comparison.difference) for comparison in comparisons)
    spread = f" The amount changes for {counted(moved, 'carrier')}." if moved else ""
    return f"{change} {difference_sentence(comparisons)}{spread}"


def _ask(parent: QWidget, companies: Sequence[str], effects: Sequence[str], save: Callable[[], object]) -> None:
    question = f"Change the tariff of {listed(list(companies))}?"
    confirm(parent, "\n\n".join([question, *effects, "Issued credits stay as they are."]), {"Change the tariff": save})
