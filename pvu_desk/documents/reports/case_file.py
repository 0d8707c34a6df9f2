"""One bookmarked PDF that tells a case to the office's lawyer. It holds the office's own notes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

from pypdf.generic import IndirectObject
from reportlab.platypus import Flowable

from pvu_desk.display import dollars, number, percent, short_date, slash_date
from pvu_desk.documents.printing.binder import Binder, Unpack
from pvu_desk.documents.printing.pdf import BULLET, HEADING, SMALL, STRONG, grid, paragraph
from pvu_desk.records.article import spaced_article
from pvu_desk.records.facts import LETTER_DIRECTIONS
from pvu_desk.records.kept import NOTICE_KINDS, Notice
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.checks.monthly import minutes_once
from pvu_desk.rules.disputes.cases import STAGE_WORDS, Case
from pvu_desk.rules.disputes.chronology import case_letters, case_notices, chronology, mail_status
from pvu_desk.rules.disputes.stakes import ContestedBill, Stake, money_result, stake_of
from pvu_desk.rules.factors.letter_status import LETTER_STATUS_WORDS
from pvu_desk.rules.money import total
from pvu_desk.rules.rating.explain import explain_bills, explain_factor, explain_letter, pvu_text
from pvu_desk.rules.reasons import Reason, readings_used
from pvu_desk.vocabulary import Direction, Side

# Gives a kept document's file name and bytes; no bytes if they are lost.
Fetch = Callable[[str], tuple[str, bytes]]
_CONFIDENTIAL = "Confidential: for the company and its lawyer, not for the carrier."


def case_file_pdf(figures: AccountFigures, case: Case, fetch: Fetch, unpack: Unpack) -> bytes:
    account, stake = figures.account, stake_of(figures, case)
    binder = Binder(
        f"{account.company.company} and {account.carrier.label}. {LETTER_DIRECTIONS[case.direction]}. "
        f"As of {short_date(figures.as_of)}. Clauses are those of {account.tariff.citation}.",
        unpack,
    )

    def exhibit(title: str, digest: str, part: IndirectObject) -> None:
        binder.add_exhibit(title, *fetch(digest), part)

    binder.add_part("Chronology", list(_chronology(figures, case, stake)), "Case file: chronology")
    factors = binder.add_part("Factors", list(_factors(figures, case, stake)))
    for letter in (judged.letter for judged in case_letters(figures, case) if judged.letter.document):
        exhibit(f"Carrier's letter received {short_date(letter.received)}", letter.document, factors)
    binder.add_part("Calculation", list(_calculation(stake)))
    notices = case_notices(figures, case)
    sent = binder.add_part("Notices as sent", [_notice_index(notices)])
    for notice in notices:
        exhibit(f"Notice {notice.number}: {NOTICE_KINDS[notice.kind]}, {short_date(notice.date)}", notice.pdf, sent)
    proof = binder.add_part("Proof of delivery", _proofs(notices))
    for notice in (notice for notice in notices if notice.receipt):
        exhibit(f"Receipt for notice {notice.number}", notice.receipt, proof)
    return binder.finish(f"Case file: {account.carrier.label}", _CONFIDENTIAL)


def _notice_index(notices: Sequence[Notice]) -> Flowable:
    if not notices:
        return paragraph("No notice is on file for this case.")
    rows = [
        ("No.", "Date", "Notice", "Article number", "Mailed", "Outcome"),
        *(
            (
                str(notice.number),
                slash_date(notice.date),
                NOTICE_KINDS[notice.kind],
                spaced_article(notice.article),
                slash_date(notice.mailed) if notice.mailed else "",
                mail_status(notice),
            )
            for notice in notices
        ),
    ]
    return grid(rows, (0.4, 0.8, 1.5, 1.9, 0.8, 1.6))


def _proofs(notices: Sequence[Notice]) -> list[Flowable]:
    proofs = [
        paragraph(
            f"Notice {notice.number}: {mail_status(notice)}. "
            + ("The receipt follows." if notice.receipt else "No receipt is on file.")
        )
        for notice in notices
        if notice.certified
    ]
    return [*proofs] or [paragraph("No notice went by certified mail.")]


def _chronology(figures: AccountFigures, case: Case, stake: Stake | None) -> Iterator[Flowable]:
    facts = [("Stage", STAGE_WORDS[case.stage])]
    if case.contested and stake:
        name = figures.terms.pvuc_name if case.side == Side.CARRIER else figures.terms.pvut_name
        facts += [
            ("In question", f"The {case.side}'s {name} of {case.contested.value}% ({case.contested.label})"),
            ("At stake", f"{dollars(abs(stake.amount))} on the bills that it governs")
            if case.is_open
            else ("Result", money_result(stake)),
        ]
    yield grid(facts, (1.2, 5.8), size=9.5, headed=False)
    yield grid(
        [
            ("Date", "What happened", "Detail"),
            *(
                (slash_date(moment.day), moment.title, moment.reason.with_reading_number.strip())
                for moment in chronology(figures, case)
            ),
        ],
        (0.8, 2.1, 4.1),
    )
    yield from _readings([*(moment.reason for moment in chronology(figures, case)), *case.effects.values()])


def _readings(reasons: Iterable[Reason]) -> Iterator[Flowable]:
    """Each part spells out the readings that it cites by number."""
    if readings := readings_used(reasons):
        yield paragraph("The company's readings, where the tariff's wording leaves a choice", HEADING)
        yield from (paragraph(reading, SMALL) for reading in readings)


def _factors(figures: AccountFigures, case: Case, stake: Stake | None) -> Iterator[Flowable]:
    if judged_letters := case_letters(figures, case):
        yield grid(
            [
                ("Received", figures.terms.pvuc_name, "Status", "Why"),
                *(
                    (
                        slash_date(judged.letter.received),
                        percent(judged.letter.pvuc),
                        LETTER_STATUS_WORDS[judged.status],
                        "\n".join(reason.with_reading_number for reason in explain_letter(judged)),
                    )
                    for judged in judged_letters
                ),
            ],
            (0.8, 0.6, 0.7, 4.9),
            right=(1,),
        )
    if stake:
        for heading, factor in (("As claimed", stake.claimed_factor), ("Undisputed", stake.undisputed_factor)):
            yield paragraph(f"{heading}: PVU {factor.pvu_label}", HEADING)
            yield from (
                paragraph(reason.with_reading_number, BULLET, "•") for reason in explain_factor(factor, case.direction)
            )
    yield from _readings(_reasons_for_factors(figures, case, stake))


def _reasons_for_factors(figures: AccountFigures, case: Case, stake: Stake | None) -> Iterator[Reason]:
    for judged in case_letters(figures, case):
        yield from explain_letter(judged)
    if stake:
        for factor in (stake.claimed_factor, stake.undisputed_factor):
            yield from explain_factor(factor, case.direction)


def _calculation(stake: Stake | None) -> Iterator[Flowable]:
    if not stake or not stake.bills:
        yield paragraph("No bill on file is governed by the factor in question.")
        return
    by_bill: dict[tuple[date, Direction], list[ContestedBill]] = defaultdict(list)
    for bill in stake.bills:
        by_bill[bill.current.row.bill_date, bill.current.row.direction].append(bill)
    several_directions = len({direction for _, direction in by_bill}) > 1
    rows = [
        (slash_date(day) + (f"\n{direction}" if several_directions else ""), *_bill_figures(parts))
        for (day, direction), parts in sorted(by_bill.items())
    ]
    yield grid(
        [
            (
                "Bill date",
                "Units",
                "Claimed PVU",
                "Credit as claimed",
                "Undisputed PVU",
                "Undisputed credit",
                "PVU now",
                "Credit now",
            ),
            *rows,
            ("Total", "", "", dollars(stake.claimed), "", dollars(stake.undisputed), "", dollars(stake.current)),
        ],
        (0.8, 0.8, 0.85, 0.95, 0.85, 0.95, 0.85, 0.95),
        right=range(1, 8),
        totaled=True,
    )
    yield paragraph("Each bill as it is rated now", HEADING)
    with_amounts = [parts for parts in by_bill.values() if any(part.current.credit for part in parts)]
    if len(with_amounts) < len(by_bill):
        yield paragraph("Bills that now come to no credit or charge are not listed.", SMALL)
    if not all(bill.current.has_gap for bill in stake.bills):
        yield paragraph("Minutes whose two rates are equal earn no credit at any PVU, and are not listed.", SMALL)
    explained: list[Sequence[Reason]] = []
    for parts in with_amounts:
        for section in explain_bills([part.current for part in parts if part.current.has_gap]):
            if section.reasons not in explained:  # a factor is explained only at its first bill
                explained.append(section.reasons)
                yield paragraph(section.heading, STRONG)
                yield paragraph("\n".join(reason.with_reading_number for reason in section.reasons), SMALL)
    yield from _readings(reason for reasons in explained for reason in reasons)


def _bill_figures(parts: Sequence[ContestedBill]) -> Iterator[str]:
    """One bill's rows together: its minutes once, then the PVU and the credit under each factor."""
    current = [part.current for part in parts]
    # Facilities of different elements are different things; minutes of different elements are the same minutes.
    are_facilities = current[0].row.direction == Direction.FACILITIES
    yield number(round(sum(row.units for row in current) if are_facilities else minutes_once(current)))
    for rows in ([part.claimed for part in parts], [part.undisputed for part in parts], current):
        yield ", ".join(dict.fromkeys(map(pvu_text, rows)))
        yield dollars(total(row.credit for row in rows))
