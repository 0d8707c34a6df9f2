"""Setting up a company: what its bills propose, and the one action that saves what the clerk confirmed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import percent, short_date
from pvu_desk.office.office import Office
from pvu_desk.office.own_tariffs import own_tariff_record
from pvu_desk.office.remembered import APPLIES_FACTORS, setting_change
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import BillingAccount, Carrier, Company, Letter, Pvut, Rate, Record, Usage
from pvu_desk.records.validation import find_faults
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.pvut_start import first_pvut_day
from pvu_desk.rules.factors.standing import BilledFactor, BillingMethod, billed_factors
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.rating.bills import Bill
from pvu_desk.rules.rating.parity import TERMINATING_PARITY
from pvu_desk.rules.rating.rate_gaps import Gap, possible_gaps
from pvu_desk.tariffs.choices import FactorRule
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.vocabulary import Direction

_USUAL_ELEMENTS = {
    "Local switching": "minute",
    "Carrier common line": "minute",
    "Tandem transport": "minute-mile",
    "Information surcharge": "100 minutes",
}


class Factor(Struct, frozen=True):
    """A line of the grid of opening factors."""

    cic: str
    direction: Direction
    pvuc: int | None = None  # None: no letter
    billed: BilledFactor | None = None
    carrier: str = ""  # the name of one that is not on file


class WantedRate(Struct, frozen=True):
    element: str
    unit: str
    gap: Gap


class Answers(Struct, frozen=True):
    applies_factors: bool
    pvuts: Mapping[Direction, int]
    factors: Sequence[Factor] = ()
    rates: Sequence[Rate] = ()


class Setup(Struct, frozen=True, dict=True):
    """A company that is not saved yet, with what its export would add."""

    on_file: Book
    company: Company
    tariff: Tariff
    imported: Sequence[Change] = ()

    @cached_property
    def book(self) -> Book:
        return self.on_file.changed([*self._own_changes, *self.imported])

    @property
    def _own_changes(self) -> list[Change]:
        if self.tariff.id in self.on_file.tariffs:
            return added([self.company])
        return added([own_tariff_record(self.tariff), self.company])

    def opened(self, day: date | None) -> "Setup":
        """With no day, history is rebuilt from the start."""
        return replace(self, company=replace(self.company, books_from=day))

    @cached_property
    def usage(self) -> list[Usage]:
        rows = (row for row in self.book.all(Usage) if row.company == self.company.company)
        return [row for row in rows if row.bill_date >= self.company.opening]

    @cached_property
    def rates(self) -> list[Rate]:
        return [rate for rate in self.book.all(Rate) if rate.company == self.company.company]

    @cached_property
    def first_bill(self) -> date | None:
        return min((row.bill_date for row in self.usage), default=None)

    @property
    def missing_months(self) -> list[date]:
        """The first days of those between the first bill and the last in which no bill is dated."""
        billed = {row.bill_date.replace(day=1) for row in self.usage}
        missing: list[date] = []
        for earlier, later in pairwise(sorted(billed)):
            month = add_months(earlier, 1)
            while month < later:
                missing.append(month)
                month = add_months(month, 1)
        return missing

    def likely_opening(self, today: date) -> date:
        return self.first_bill.replace(day=1) if self.first_bill else date(today.year, 1, 1)

    @property
    def looks_like_history(self) -> bool:
        return bool(self.first_bill and self.first_bill < TERMINATING_PARITY)

    @cached_property
    def shows_voip(self) -> bool:
        return any(row.billed_pvu or row.billed_voip_minutes for row in self.usage)

    @property
    def likely_applies_factors(self) -> bool | None:
        """None if there are bills and they are silent: a wrong guess would credit the VoIP share twice, or never."""
        if self.shows_voip or not self.usage:
            return True
        silent = all(row.billed_pvu is None and row.billed_voip_minutes is None for row in self.usage)
        return None if silent else False

    @property
    def formula(self) -> BillingMethod:
        return BillingMethod(self.company, self.tariff.latest)

    @cached_property
    def directions(self) -> list[Direction]:
        """Those of the tariff's factors that can move money."""
        directions = [gap.direction for gap in possible_gaps(self.company, self.tariff)]
        directions += [bill.row.direction for bill in self._bills if any(line.price.saving for line in bill.lines)]
        moving = {self.tariff.factor_direction(direction) for direction in directions}
        return [Direction(direction) for direction in self.tariff.factor_directions if direction in moving]

    @property
    def pvut_directions(self) -> list[Direction]:
        return self.directions if self.tariff.latest.formula == FactorRule.COMBINED else []

    @property
    def takes_standing_factors(self) -> bool:
        return bool(self.company.books_from and self.directions and self.tariff.latest.formula != FactorRule.FIXED)

    @cached_property
    def _bills(self) -> list[Bill]:
        last = max((row.bill_date for row in self.usage), default=date.min)
        accounts = OfficeFigures(self.book, last).select(self.company.company) if self.usage else []
        bills = (bill for account in accounts for bill in account.bills if isinstance(bill.row, Usage))
        return [bill for bill in bills if not bill.settled]

    @cached_property
    def billed(self) -> list[BilledFactor]:
        """By carrier, and in the order of their dates."""
        series: dict[tuple[str, Direction], list[Bill]] = {}
        for bill in self._bills:
            direction = Direction(self.tariff.factor_direction(bill.row.direction))
            if direction in self.directions:
                series.setdefault((bill.row.cic, direction), []).append(bill)
        return [
            factor for (_, direction), bills in sorted(series.items()) for factor in billed_factors(bills, direction)
        ]

    def likely_pvut(self, direction: Direction) -> int | None:
        return self.formula.pvut_behind([billed for billed in self.billed if billed.direction == direction])

    def likely_pvuc(self, billed: BilledFactor, pvut: int) -> int | None:
        """None for a carrier that starts with no VoIP share or with the default, and where nothing fits."""
        if not self._is_later_change(billed) and (not billed.pvu or billed.fits(self.formula.pvu(None, pvut))):
            return None
        return self.formula.pvuc_behind(billed, pvut)

    def _is_later_change(self, billed: BilledFactor) -> bool:
        return billed not in self._first_billed

    @cached_property
    def _first_billed(self) -> set[BilledFactor]:
        return set({(billed.cic, billed.direction): billed for billed in reversed(self.billed)}.values())

    def pvu_due(self, factor: Factor, pvut: int) -> Decimal | None:
        """None where a line changes nothing, so that the one before it still governs."""
        if factor.pvuc is None and factor.billed and self._is_later_change(factor.billed):
            return None
        return self.formula.pvu(factor.pvuc, pvut)

    def remark(self, factor: Factor, pvut: int) -> str:
        """What will follow from a line of the grid, if it is not simply what was billed."""
        billed, name = factor.billed, self.tariff.latest.pvuc_name
        pvu = self.pvu_due(factor, pvut)
        if billed is None or not self.shows_voip:
            return ""
        if factor.pvuc is None and billed.pvu and not self.formula.explains(billed, pvut):
            return f"No whole {name} gives {percent(billed.pvu)}. Type the one in its letter."
        if pvu is None:
            return "The factor above stays in force."
        if billed.fits(pvu):
            changed = "Billing changed here. Today will ask if a letter came." if self._is_later_change(billed) else ""
            return "No letter: the default." if factor.pvuc is None else changed
        if pvu > billed.pvu:
            return "Billed lower: a credit is due."
        return (
            "A charge waits until you enter its factor." if factor.pvuc is None else "Billed higher: a charge is due."
        )

    def wanted_rates(self) -> list[WantedRate]:
        """The elements billed with no rate, or the usual ones where bills name none."""
        wanted = []
        for gap in possible_gaps(self.company, self.tariff):
            rows = [bill.row for bill in self._bills if bill.unpriced and bill.row.direction == gap.direction]
            elements = {row.element: "minute" for row in rows}
            if "" in elements or not (self.usage or self.rates):
                elements = _USUAL_ELEMENTS
            start = min([gap.start, *(row.start for row in rows)])
            wanted += [WantedRate(name, unit, replace(gap, start=start)) for name, unit in elements.items()]
        return wanted

    def changes(self, answers: Answers) -> list[Change]:
        """All that set-up saves, checked."""
        if self.on_file.counterpart(self.company):
            raise Refusal([Problem("A company of this name is already on file.", column="company")])
        typed = [*self._new_carriers(answers), *self._pvuts(answers), *self._letters(answers), *answers.rates]
        changes = [*self._own_changes, *self._imported_with(answers), *added(typed)]
        if answers.applies_factors:
            changes += setting_change(self.on_file, APPLIES_FACTORS, "yes")
        if faults := find_faults(self.on_file.changed(changes), changes):
            raise Refusal(Problem(fault.cause, column=fault.column) for fault in faults)
        return changes

    def _new_carriers(self, answers: Answers) -> list[Carrier]:
        names: dict[str, str] = {}
        for factor in answers.factors:
            if factor.cic not in self.book.carriers:
                names[factor.cic] = names.get(factor.cic) or factor.carrier
        return [Carrier(cic=cic, carrier=name or f"Carrier {cic}") for cic, name in names.items()]

    def _pvuts(self, answers: Answers) -> Iterator[Pvut]:
        for direction, pvut in answers.pvuts.items():
            start = first_pvut_day(self.company, self.tariff, direction)
            yield Pvut(company=self.company.company, direction=direction, start=start, pvut=pvut)

    def _letters(self, answers: Answers) -> Iterator[Letter]:
        in_force: dict[tuple[str, Direction], int] = {}
        for factor in answers.factors:
            billed, key = factor.billed, (factor.cic, factor.direction)
            place = self.book.carriers[factor.cic].label if billed else f"Carrier {factor.cic}"
            if billed is None and key in in_force:
                raise Refusal([Problem("It is in the grid twice.", place)])
            if factor.pvuc is None:
                pvut = answers.pvuts.get(factor.direction, 0)
                if billed and billed.pvu and self._is_later_change(billed) and not self.formula.explains(billed, pvut):
                    raise Refusal([Problem(self.remark(factor, pvut), f"{place}, from {short_date(billed.since)}")])
            elif factor.pvuc != in_force.get(key):
                in_force[key] = factor.pvuc
                yield self._letter(factor, factor.pvuc)

    def _letter(self, factor: Factor, pvuc: int) -> Letter:
        opening, billed = self.company.opening, factor.billed
        letter = Letter(
            company=self.company.company, cic=factor.cic, direction=factor.direction, received=opening, pvuc=pvuc
        )
        second_month = add_months(self.first_bill or opening, 1, 1)
        if billed and self.shows_voip and (self._is_later_change(billed) or billed.since >= second_month):
            letter = replace(letter, received=billed.since, accept_from=billed.since)
        return replace(letter, standing=True)

    def _imported_with(self, answers: Answers) -> list[Change]:
        """The export's changes, with what the answers add to its bills and accounts."""
        revised: dict[Record | None, Record] = {}
        pvus: dict[tuple[str, str], Decimal] = {}
        new: list[Record] = []
        for factor in answers.factors:
            pvu = self.formula.pvu(factor.pvuc, answers.pvuts.get(factor.direction, 0))
            pvus[factor.cic, factor.direction] = pvu
        for cic in self._on_default(answers):
            account = BillingAccount(company=self.company.company, cic=cic, no_factor=True)
            if imported := self.book.counterpart(account):
                revised[imported] = replace(imported, no_factor=True)
            else:
                new.append(account)
        if answers.applies_factors and self.likely_applies_factors is None:
            for row in self.usage:
                if (key := (row.cic, self.tariff.factor_direction(row.direction))) in pvus:
                    revised[row] = replace(row, billed_pvu=pvus[key])
        return [
            *(Change(change.before, revised.get(change.after, change.after)) for change in self.imported),
            *added(new),
        ]

    def _on_default(self, answers: Answers) -> list[str]:
        """The carriers with no letter whose VoIP share is the default's throughout."""
        on_default, others = set(), set()
        for factor in answers.factors:
            default = self.formula.pvu(None, answers.pvuts.get(factor.direction, 0))
            if factor.pvuc is not None or (factor.billed and factor.billed.pvu and not factor.billed.fits(default)):
                others.add(factor.cic)
            elif factor.billed and factor.billed.pvu:
                on_default.add(factor.cic)
        return sorted(on_default - others)


def history_start(tariff: Tariff) -> date:
    """The first day of usage that any of the tariff's factors reaches."""
    reaches = (tariff.latest.directions[direction].reach for direction in tariff.factor_directions)
    return min(filter(None, reaches), default=tariff.effective)


def save_setup(office: Office, changes: Sequence[Change], progress: Progress = unwatched) -> None:
    office.apply("Add a company" if office.exists else "Set up the office", changes, strict=False, progress=progress)
