"""Drafting notices, and keeping them as they were sent."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypedDict, Unpack

from msgspec import Struct
from msgspec.structs import replace

from pvu_desk.display import counted
from pvu_desk.documents.notices import audit, claim, contest, default, own_factor, routine
from pvu_desk.documents.notices.subject import ENCLOSURE, RESERVATION, Facts, Subject, common_facts
from pvu_desk.documents.notices.wording import check_wording, fields_of, fill, shipped_wording, with_long_dates
from pvu_desk.office.cases import NOTICE_OF_EVENT
from pvu_desk.office.editing import Attachment, attaching
from pvu_desk.office.office import Office
from pvu_desk.problems import Problem, Refusal
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.article import article_digits
from pvu_desk.records.book import Book, Change, added
from pvu_desk.records.facts import Carrier, Claim, Event
from pvu_desk.records.kept import NOTICE_KINDS, Notice, Wording
from pvu_desk.records.kinds import NoticeKind
from pvu_desk.rules.account import Account
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.dates import quarter_start
from pvu_desk.rules.deadlines.deadline import PENDING, DeadlineKind
from pvu_desk.rules.deadlines.listing import account_deadlines
from pvu_desk.rules.disputes.cases import UNRESOLVED, Case
from pvu_desk.rules.factors.history import history_direction
from pvu_desk.rules.factors.windows import accepts_letters
from pvu_desk.vocabulary import Direction, Side

if TYPE_CHECKING:
    from pvu_desk.documents.printing.letterhead import Cover

_FACTS: dict[str, Callable[[Subject], Facts]] = {
    NoticeKind.REQUEST: routine.request_facts,
    NoticeKind.ACKNOWLEDGMENT: routine.acknowledgment_facts,
    NoticeKind.DEFAULT: default.default_facts,
    NoticeKind.PVUT: own_factor.pvut_facts,
    NoticeKind.REMINDER: routine.reminder_facts,
    NoticeKind.SIGNALING: routine.signaling_facts,
    NoticeKind.VERIFICATION: contest.verification_facts,
    NoticeKind.DISPUTE: contest.dispute_facts,
    NoticeKind.AGREEMENT: contest.agreement_facts,
    NoticeKind.AUDIT: audit.audit_facts,
    NoticeKind.INADEQUATE_RECORDS: audit.inadequate_records_facts,
    NoticeKind.AUDIT_RESULT: audit.audit_result_facts,
    NoticeKind.AUDIT_COST: audit.audit_cost_facts,
    NoticeKind.CLAIM_ANSWER: claim.claim_answer_facts,
}
NOTICE_OF_STEP = NOTICE_OF_EVENT  # the first release's name
BATCHES: dict[str, str] = {
    NoticeKind.REQUEST: "Remind everyone who has not reported",
    NoticeKind.ACKNOWLEDGMENT: "Acknowledge this quarter's letters",
    NoticeKind.REMINDER: "Follow up on every overdue answer",
    NoticeKind.DEFAULT: "Tell everyone who is on the default",
    NoticeKind.PVUT: "Tell every carrier our own factor",
}
_CERTIFIED = (
    NoticeKind.VERIFICATION,
    NoticeKind.DISPUTE,
    NoticeKind.AUDIT,
    NoticeKind.INADEQUATE_RECORDS,
    NoticeKind.AUDIT_RESULT,
    NoticeKind.AUDIT_COST,
    NoticeKind.CLAIM_ANSWER,
)
# They end with our reservation of rights, whatever wording the office has saved.
_RESERVING = (
    NoticeKind.DISPUTE,
    NoticeKind.AUDIT,
    NoticeKind.INADEQUATE_RECORDS,
    NoticeKind.AUDIT_RESULT,
    NoticeKind.AUDIT_COST,
    NoticeKind.REMINDER,
)


class About(TypedDict, total=False):
    """What a notice is about, where the clerk has said. `Subject` explains each."""

    case: Case | None
    received: date | None
    study: int | None
    contests: date | None
    grounds: str
    over_limit_reason: str
    amount: Decimal | None
    claim: str


class Draft(Struct):
    kind: str
    company: str
    cic: str
    direction: Direction
    day: date
    text: str
    certified: bool
    must_certify: bool = False
    article: str = ""
    article_unchecked: bool = False
    warnings: Sequence[str] = ()
    claim: str = ""  # the reference of the claim that it answers
    request: Event | None = None  # for support, which it makes and which is not on file
    records_request: bool = False  # keeping the notice records that request too


def wording_of(book: Book, kind: str) -> str:
    own = book.get(Wording, kind)
    return own.wording if own else shipped_wording(kind)


def original_wording(kind: str) -> str:
    return shipped_wording(kind)


def wording_fields(kind: str) -> list[str]:
    return list(fields_of(kind))


def require_sound_wording(kind: str, wording: str) -> None:
    check_wording(kind, wording)


def save_wordings(office: Office, wordings: Mapping[str, str]) -> None:
    """Only what departs from the shipped wording is kept, so the rest follows later releases."""
    changes = []
    for kind, wording in wordings.items():
        check_wording(kind, wording)
        own = (
            None
            if wording.strip() == shipped_wording(kind).strip()
            else Wording(kind=NoticeKind(kind), wording=wording)
        )
        if own != office.book.get(Wording, kind):
            changes.append(Change(office.book.get(Wording, kind), own))
    if changes:
        office.apply("Change the standard wording", changes)


def draft_notice(
    office: Office, kind: str, company: str, cic: str, direction: str = "", **about: Unpack[About]
) -> Draft:
    """Without a direction, uses the one with the latest activity that the notice fits."""
    figures, refusals = office.figures.of_account(company, cic).for_letters(), []
    if case := about.get("case"):
        about["case"] = figures.case_of(case.events[0]) or case
    for candidate in (
        [history_direction(figures.account, Direction(direction))] if direction else _directions(figures, kind)
    ):
        subject = Subject(figures, candidate, **about)
        try:
            facts = common_facts(subject) | _FACTS[kind](subject)
        except Refusal as refusal:
            refusals.append(refusal)
        else:
            body = fill(wording_of(office.book, kind), facts)
            enclosure = with_long_dates(facts.get(ENCLOSURE, ""))
            text = "\n\n".join(filter(None, (body, RESERVATION if kind in _RESERVING else "", enclosure)))
            must_certify = kind == NoticeKind.AUDIT_RESULT and _results_go_certified(subject)
            return Draft(
                kind=kind,
                company=company,
                cic=cic,
                direction=candidate,
                day=office.as_of,
                text=text,
                certified=kind in _CERTIFIED,
                must_certify=must_certify,
                warnings=subject.warnings,
                claim=facts.get("claim", ""),
                request=next(iter(subject.requests), None),
            )
    raise refusals[0]


def likely_direction(office: Office, kind: str, company: str, cic: str) -> Direction:
    return _directions(office.figures.of_account(company, cic), kind)[0]


def notice_title(book: Book, draft: Draft) -> str:
    return title_of(book, draft.kind, draft.company, draft.day)


def title_of(book: Book, kind: str, company: str, day: date) -> str:
    if kind == NoticeKind.DISPUTE and not book.tariff_of(company).on(day).disputes:
        return "Question about a factor"
    return NOTICE_KINDS[kind]


def draft_batch(office: Office, kind: str, company: str = "", progress: Progress = unwatched) -> list[Draft]:
    drafts = []
    for figures in watched(office.figures.select(company), progress):
        for direction in sorted(_directions(figures, kind)):
            if _in_batch(figures, kind, direction):
                with suppress(Refusal):
                    drafts.append(draft_notice(office, kind, *figures.account.key, direction))
    return drafts


def cover_for(
    office: Office, company: str, carrier: Carrier, day: date, certified: bool = False, article: str = ""
) -> "Cover":
    from pvu_desk.documents.printing.letterhead import Cover

    record = office.book.companies[company]
    logo = _printable_logo(office.content(record.logo)) if record.logo else b""
    return Cover(record, carrier, day, logo, certified, article)


@lru_cache(maxsize=4)
def _printable_logo(content: bytes) -> bytes:
    """Cached, since every letter of a batch and every redraw of the preview needs it."""
    from pvu_desk.documents.printing.pictures import picture_pages

    return next(iter(picture_pages(content)), b"")


def render_notice(office: Office, draft: Draft) -> bytes:
    from pvu_desk.documents.printing.letterhead import enclosure_story, letter_pdf, text_story

    cover = cover_for(office, draft.company, office.book.carriers[draft.cic], draft.day, draft.certified, draft.article)
    body, mark, enclosed = draft.text.partition(f"\n{ENCLOSURE}: the ")
    enclosure = enclosure_story((mark + enclosed).strip())
    return letter_pdf(cover, notice_title(office.book, draft), list(text_story(body)), enclosure)


def has_address(carrier: Carrier) -> bool:
    return bool(carrier.address and carrier.city)


def addressee_warnings(book: Book, company: str, cic: str) -> list[str]:
    """For all that is mailed to a carrier."""
    carrier, warnings = book.carriers[cic], []
    if not has_address(carrier):
        warnings.append(f"{carrier.label} has no full mailing address on file.")
    if not Account.of(book, company, cic).ban:
        warnings.append(f"{carrier.label} has no BAN on file, and may not find the account without it.")
    return warnings


def notice_warnings(book: Book, draft: Draft) -> list[str]:
    from pvu_desk.documents.printing.pdf import unprintable

    carrier, warnings = book.carriers[draft.cic], []
    if missing := unprintable(
        f"{draft.text}{draft.company}{carrier.carrier}{carrier.address}{carrier.attention}{carrier.city}"
    ):
        warnings.append(f"The letter's font cannot print these characters: {missing}")
    warnings += [*draft.warnings, *addressee_warnings(book, draft.company, draft.cic)]
    if draft.request and not draft.records_request:
        warnings.append("This letter is a request for support. Record it as one, so that it is counted and tracked.")
    sender = book.companies[draft.company]
    if not (sender.preprinted or (sender.address and sender.city)):
        warnings.append("The letter has no return address. Enter yours under Company.")
    return warnings


def file_notices(office: Office, drafts: Sequence[Draft], progress: Progress = unwatched) -> list[Notice]:
    """Keeps each as a PDF that never changes, all in one action."""
    notices: list[Notice] = []
    pdfs = []
    for number, draft in enumerate(watched(drafts, progress), office.book.next_number(Notice)):
        if draft.must_certify and not draft.certified:
            raise Refusal([Problem("The tariff requires that this notice go by certified mail.", column="certified")])
        pdfs.append(Attachment(f"Notice {number} {draft.kind}.pdf", render_notice(office, draft)))
        notices.append(
            Notice(
                number=number,
                company=draft.company,
                cic=draft.cic,
                direction=draft.direction,
                kind=NoticeKind(draft.kind),
                date=draft.day,
                pdf=pdfs[-1].digest,
                certified=draft.certified,
                article=article_digits(draft.article) if draft.certified else "",
                article_unchecked=draft.article_unchecked,
            )
        )
    what = (
        f"notice {notices[0].number} ({NOTICE_KINDS[notices[0].kind]})"
        if len(notices) == 1
        else counted(len(notices), "notice")
    )
    documents, contents = attaching(office.book, pdfs)
    requests = [draft.request for draft in drafts if draft.request and draft.records_request]
    changes = [*documents, *added([*notices, *requests]), *_answered(office.book, drafts)]
    office.apply(f"Write {what}", changes, contents=contents)
    return notices


def _answered(book: Book, drafts: Sequence[Draft]) -> list[Change]:
    """A claim keeps the day of its first answer."""
    days = {book.get(Claim, (draft.company, draft.cic, draft.claim)): draft.day for draft in drafts}
    return [
        Change(open_claim, replace(open_claim, answered=day))
        for open_claim, day in days.items()
        if open_claim and not open_claim.answered
    ]


def _results_go_certified(subject: Subject) -> bool:
    audits = (case.audit_terms for case in subject.history.cases if case.audit_terms)
    return any(terms.results_certified for terms in (subject.terms, *audits))


class _HowBilled(NamedTuple):
    """Sorts a direction by how much its factor matters."""

    last_with_gap: date  # the last bill on which the factor moves money
    is_billed: bool
    takes_letters: bool


def _how_billed(figures: AccountFigures, direction: Direction) -> _HowBilled:
    bills = default.bills_under(figures, direction)
    last = max((bill.row.bill_date for bill in bills if bill.has_gap), default=date.min)
    return _HowBilled(last, bool(bills), accepts_letters(figures.account.tariff, direction, figures.as_of))


def _directions(figures: AccountFigures, kind: str) -> list[Direction]:
    """The likeliest first: that of the newest letter or case, and then that which is billed."""

    def latest_activity(direction: Direction) -> tuple[bool, date]:
        history = figures.history(direction)
        days = [
            *(judged.letter.received for judged in history.letters if judged.source),
            *(case.events[-1].date for case in history.cases),
        ]
        return any(case.stage in UNRESOLVED for case in history.cases), max(days, default=date.min)

    directions = [direction for side, direction in figures.histories if side == Side.CARRIER]
    if len(directions) > 1:
        directions.sort(key=lambda direction: _how_billed(figures, direction), reverse=True)
    return directions if kind == NoticeKind.DEFAULT else sorted(directions, key=latest_activity, reverse=True)


def _in_batch(figures: AccountFigures, kind: str, direction: Direction) -> bool:
    history = figures.history(direction)
    written = [
        notice.date for notice in figures.account.own(Notice) if (notice.kind, notice.direction) == (kind, direction)
    ]
    if kind == NoticeKind.REQUEST:
        windows = (
            deadline
            for deadline in account_deadlines(figures)
            if deadline.direction == direction
            and deadline.kind in (DeadlineKind.FIRST_LETTER, DeadlineKind.QUARTERLY_UPDATE)
            and deadline.due >= figures.as_of
        )
        coming = min(windows, key=lambda deadline: deadline.due, default=None)
        return coming is not None and coming.status in PENDING
    if kind == NoticeKind.ACKNOWLEDGMENT:
        received = history.letters[-1].letter.received if history.letters else date.min
        return received >= quarter_start(figures.as_of) and not any(day >= received for day in written)
    if kind == NoticeKind.DEFAULT:
        billed = _how_billed(figures, direction)
        return (billed.takes_letters or billed.last_with_gap > date.min) and not (history.sources or written)
    return True
