"""Which steps and notices the window offers: those that the tariff has, and that would not be refused."""

from datetime import date

from pvu_desk.office.cases import NOTICE_OF_EVENT, event_to_record
from pvu_desk.office.notices import draft_notice
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Claim, Letter
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.disputes.order import not_in_tariff, place_event
from pvu_desk.tariffs.choices import FactorRule
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction, Side

_ABOUT_A_LETTER = (NoticeKind.REQUEST, NoticeKind.ACKNOWLEDGMENT, NoticeKind.DEFAULT)


def companies_allowing(book: Book, as_of: date, kind: EventKind, side: Side) -> list[str]:
    """Those under whose tariff this step can start a case."""
    return [name for name in book.companies if _can_start_a_case(book.tariff_of(name).on(as_of), kind, side)]


def steps_for_letter(office: Office, letter: Letter) -> list[EventKind]:
    """The ways to question this letter on the as-of date."""
    figures = office.figures.of_account(letter.company, letter.cic)
    judged = figures.judgment_of(letter)
    if judged is None or judged.source is None:
        return []
    cases, source = figures.history(letter.direction).cases, judged.source
    return [
        kind
        for kind in (EventKind.VERIFICATION_REQUESTED, EventKind.DISPUTED)
        if not place_event(cases, kind, Side.CARRIER, figures.terms, source, contests=source.dated).complaint
    ]


def notices_in_tariff(office: Office, company: str = "") -> list[NoticeKind]:
    """With no company, those of any company's tariff."""
    book = office.book
    tariffs = [book.tariff_of(name).on(office.as_of) for name in book.companies if company in ("", name)]
    has_claim = any(company in ("", claim.company) for claim in book.all(Claim))
    kinds = (kind for kind in NoticeKind if has_claim or kind != NoticeKind.CLAIM_ANSWER)
    return [kind for kind in kinds if any(_has_notice(terms, kind) for terms in tariffs)]


def why_no_notice(office: Office, kind: str, company: str, cic: str, direction: Direction) -> str:
    """Blank if the notice can be written, now or once its step is recorded."""
    if event_to_record(office, kind, company, cic, direction):
        return ""
    try:
        draft_notice(office, kind, company, cic, direction)
    except Refusal as refusal:
        return refusal.problems[0].cause
    return ""


def _can_start_a_case(terms: Terms, kind: EventKind, side: Side) -> bool:
    if kind == EventKind.AGREED and terms.disputes:  # it can only end one
        return False
    return not not_in_tariff(kind, side, terms)


def _has_notice(terms: Terms, kind: NoticeKind) -> bool:
    if kind == NoticeKind.PVUT:
        return terms.formula == FactorRule.COMBINED
    if kind in _ABOUT_A_LETTER or kind == NoticeKind.DISPUTE:  # without disputes, that notice asks a question
        return terms.formula != FactorRule.FIXED
    if kind == NoticeKind.AUDIT_COST:
        return bool(terms.audits_per_year)
    steps = (step for step, notice in NOTICE_OF_EVENT.items() if notice == kind)
    return not any(not_in_tariff(step, Side.CARRIER, terms) for step in steps)
