"""Carrying a month of a call study into the bills, so that no minute counts twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from msgspec.structs import replace

from pvu_desk.display import date_span, month_name, number
from pvu_desk.office.entry_rules import lacks_billed_share
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.records.kept import StudyTotal
from pvu_desk.records.values import folded
from pvu_desk.rules.dates import DAY, first_bill_from, month_end
from pvu_desk.vocabulary import Direction, Service


def month_changes(book: Book, total: StudyTotal) -> list[Change]:
    """A bill on file keeps its minutes as billed and gains the IP minutes; a month without one gets a bill."""
    start, end = total.start.replace(day=1), month_end(total.start)
    rows = [
        row
        for row in book.filed(Usage, total.company, total.cic)
        if row.direction == total.direction and not row.correction
    ]
    billed = [row for row in rows if row.start <= end and start <= row.end]
    if not billed:
        new_rows = list(_new_rows(book, total, rows))
        if any(lacks_billed_share(book, row) for row in new_rows):
            raise Refusal(
                f"Carrier {total.cic} has no {total.direction} bill for {month_name(start)}. Your billing system "
                "applies factors, and calls do not show the one that it used, so import or add that bill first."
            )
        return added(new_rows)
    if odd := next((row for row in billed if (row.start, row.end) != (start, end)), None):
        raise Refusal(
            f"Carrier {total.cic}'s bill for {date_span(odd.start, odd.end)} does not cover exactly "
            f"{month_name(start)}, so the month's minutes cannot be carried into it."
        )
    # A bill that does not list toll-free minutes apart has them among the others.
    toll_free_ip = _toll_free_ip(total) if any(row.service for row in billed) else Decimal(0)
    shares = {Service.ORDINARY: total.ip_minutes - toll_free_ip, Service.TOLL_FREE: toll_free_ip}
    return [
        change
        for service, ip_minutes in shares.items()
        for change in _shared(total, [row for row in billed if row.service == service], ip_minutes)
    ]


def _whole(minutes: Decimal) -> Decimal:
    return minutes.quantize(Decimal(1), ROUND_HALF_UP)


def _toll_free_ip(total: StudyTotal) -> Decimal:
    """IP lines are taken to make toll-free calls as often as other lines do."""
    return _whole(Decimal(total.ip_minutes * total.toll_free_intrastate_minutes) / (total.intrastate_minutes or 1))


def _shared(total: StudyTotal, rows: Sequence[Usage], ip_minutes: Decimal) -> Iterator[Change]:
    """The fullest element has every call, and so all the IP minutes. Other elements and routes get their part."""
    elements: dict[str, list[Usage]] = defaultdict(list)
    for row in rows:
        elements[folded(row.element)].append(row)
    fullest = max((sum(row.intrastate_minutes for row in routes) for routes in elements.values()), default=Decimal(0))
    if rows and ip_minutes > fullest:
        raise Refusal(
            f"The study's {number(ip_minutes)} IP minutes are more than the {number(fullest)} intrastate minutes on "
            f"carrier {total.cic}'s {total.direction} bill for {month_name(total.start)}, which should include them."
        )
    for routes in elements.values():
        minutes = given = Decimal(0)
        for row in routes:
            # Rounding the running sum keeps an element's routes from adding up to more than its share.
            minutes += row.intrastate_minutes
            share = min(_whole(ip_minutes * minutes / (fullest or 1)) - given, row.intrastate_minutes)
            given += share
            yield Change(row, replace(row, ip_minutes=share, study=total.number))


def _new_rows(book: Book, total: StudyTotal, earlier: Sequence[Usage]) -> Iterator[Usage]:
    end = month_end(total.start)
    bill_date = first_bill_from(end + DAY, book.companies[total.company].bill_day)
    toll_free_ip = _toll_free_ip(total)
    ordinary = Usage(
        company=total.company,
        cic=total.cic,
        direction=total.direction,
        bill_date=bill_date,
        start=total.start.replace(day=1),
        end=end,
        intrastate_minutes=Decimal(total.intrastate_minutes - total.toll_free_intrastate_minutes),
        unknown_minutes=Decimal(total.unknown_minutes - total.toll_free_unknown_minutes),
        piu=_latest_piu(book, total, earlier, bill_date),
        ip_minutes=total.ip_minutes - toll_free_ip,
        study=total.number,
    )
    yield ordinary
    if total.toll_free_intrastate_minutes or total.toll_free_unknown_minutes:
        yield replace(
            ordinary,
            service=Service.TOLL_FREE,
            intrastate_minutes=Decimal(total.toll_free_intrastate_minutes),
            unknown_minutes=Decimal(total.toll_free_unknown_minutes),
            ip_minutes=toll_free_ip,
        )


def _latest_piu(book: Book, total: StudyTotal, rows: Sequence[Usage], day: date) -> Decimal | None:
    reported = [(row.bill_date, row.piu) for row in rows if not row.service] + [
        (letter.received, letter.piu)
        for letter in book.filed(Letter, total.company, total.cic)
        if letter.direction in (total.direction, Direction.BOTH)
    ]
    return max(((dated, piu) for dated, piu in reported if piu is not None and dated <= day), default=(day, None))[1]
