"""What the credits would be under another factor, method or reading. Nothing on file changes."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.facts import METHODS, Carrier
from pvu_desk.records.kinds import Method
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.credits.balances import ALL_TIME, Period
from pvu_desk.rules.factors.replay import build_histories
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.money import total
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.rater import rate_bills
from pvu_desk.rules.reasons import Reason
from pvu_desk.rules.settings import SETTINGS, chosen_settings
from pvu_desk.tariffs.choices import Rounding
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.vocabulary import Direction, Side


class Scenario(Struct, frozen=True):
    pvuc: int | None = None
    pvut: int | None = None
    direction: Direction | None = None  # of the factors above; None for all
    company_settings: Mapping[str, bool | Method] = {}  # the method, or readings
    tariff: Tariff | None = None


class Comparison(Struct, frozen=True):
    company: str
    carrier: Carrier
    now: Decimal
    instead: Decimal

    @property
    def difference(self) -> Decimal:
        return self.instead - self.now


def compare(
    office_figures: OfficeFigures,
    company: str,
    scenario: Scenario,
    cic: str = "",
    period: Period = ALL_TIME,
    progress: Progress = unwatched,
) -> list[Comparison]:
    return [_compare(figures, scenario, period) for figures in watched(office_figures.select(company, cic), progress)]


def reading_values(office_figures: OfficeFigures, company: str, progress: Progress = unwatched) -> dict[str, Decimal]:
    """For each setting that this tariff leaves open: how much more is due with it on than with it off."""
    chosen = chosen_settings(office_figures.book.companies[company])
    values = {}
    for name in offered_settings(office_figures.book.tariff_of(company)):
        is_on = name in chosen
        flipped = total(
            comparison.difference
            for comparison in compare(
                office_figures, company, Scenario(company_settings={name: not is_on}), progress=progress
            )
        )
        values[name] = -flipped if is_on else flipped
    return values


def offered_methods(tariff: Tariff) -> dict[str, str]:
    return {name: words for name, words in METHODS.items() if tariff.latest.call_detail or name == Method.FACTOR}


def offered_settings(tariff: Tariff) -> list[str]:
    terms = tariff.latest
    closed = {
        "later_reach": not any(dates.later_reach for dates in terms.directions.values()),
        "later_default": not any(dates.later_default_reach for dates in terms.directions.values()),
        "round_pvu": all(edition.rounding == Rounding.WHOLE for edition in tariff.editions),
    }
    return [name for name in SETTINGS if not closed.get(name)]


def _compare(figures: AccountFigures, scenario: Scenario, period: Period) -> Comparison:
    account = figures.account
    account = replace(
        account, company=replace(account.company, **scenario.company_settings), tariff=scenario.tariff or account.tariff
    )
    histories = build_histories(account, figures.as_of)
    for (side, direction), history in histories.items():
        value = scenario.pvuc if side == Side.CARRIER else scenario.pvut
        if value is not None and (scenario.direction or direction) == direction:
            history.sources = [FactorSource(SourceKind.AGREED, date.min, value, Reason("Supposed."))]
            history.set_aside = {}
    now, instead = (
        total(bill.credit for bill in bills if bill.row.bill_date in period)
        for bills in (figures.bills, rate_bills(account, histories, figures.as_of))
    )
    return Comparison(account.company.company, account.carrier, now, instead)
