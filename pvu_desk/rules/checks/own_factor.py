"""Where a tariff is mutual, our own factor is held to the carrier's rules: the quarter's window, and no jump."""

from collections.abc import Iterator, Sequence

from pvu_desk.display import short_date
from pvu_desk.records.facts import Company, Pvut
from pvu_desk.rules.checks.finding import Finding, FindingKind
from pvu_desk.rules.dates import add_months
from pvu_desk.rules.factors.windows import window_close
from pvu_desk.rules.office_figures import OfficeFigures
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.tariff import Tariff
from pvu_desk.vocabulary import Direction

_MONTHS_BACK, _MONTHS_AHEAD = 12, 3  # one entered ahead of its day can still be fixed


def own_factor_doubts(company: Company, tariff: Tariff, rows: Sequence[Pvut], row: Pvut) -> Iterator[Reason]:
    terms = tariff.on(row.start)
    earlier = [
        other
        for other in rows
        if other.start < row.start
        and other.cic in ("", row.cic)
        and (other.direction == row.direction or Direction.BOTH in (other.direction, row.direction))
    ]
    before = max(earlier, key=lambda other: (other.cic, other.start), default=None)
    if not terms.mutual or before is None or before.pvut == row.pvut:
        return
    change = f"Our {terms.pvut_name} goes from {before.pvut}% to {row.pvut}% on {short_date(row.start)}"
    closes = window_close(company, tariff, row.start)
    if row.start > closes:
        yield Reason(
            f"{change}, in mid-quarter. Like a carrier's, it may be updated only in the quarter's window, which "
            f"closed on {short_date(closes)}. Unless carriers were told by then, start it with the next quarter.",
            terms.clause("window_days"),
        )
    if terms.jump_points is not None and abs(row.pvut - before.pvut) > terms.jump_points:
        yield Reason(
            f"{change}. A carrier may dispute a change of more than {terms.jump_points} points, so keep its basis.",
            terms.clause("jump_points"),
            Reading.JUMP,
        )


def own_factor_findings(office_figures: OfficeFigures, company: Company) -> Iterator[Finding]:
    book, as_of = office_figures.book, office_figures.as_of
    tariff = book.tariff_of(company.company)
    if not any(terms.mutual for terms in tariff.editions):
        return
    rows = [row for row in book.all(Pvut) if row.company == company.company]
    newest = max((row.start for row in rows if row.start <= as_of), default=as_of)
    since = max(min(add_months(as_of, -_MONTHS_BACK), newest), company.opening)
    for row in rows:
        if since <= row.start <= add_months(as_of, _MONTHS_AHEAD):
            for reason in own_factor_doubts(company, tariff, rows, row):
                yield Finding(company.company, row.cic, FindingKind.OWN_FACTOR, row.start, reason, row)
