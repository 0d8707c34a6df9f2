"""Finding a carrier, invoice, letter, claim, credit or notice from a few words, a number, or a scanned label."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from heapq import nsmallest

from msgspec import Struct

from pvu_desk.display import MONTHS, dollars, short_date, slash_date
from pvu_desk.records.article import article_digits, spaced_article
from pvu_desk.records.book import Book
from pvu_desk.records.facts import BillingAccount, Carrier, Claim, Facility, Letter, Usage
from pvu_desk.records.kept import NOTICE_KINDS, Credit, CreditLine, Notice, Posting

Findable = Carrier | BillingAccount | Usage | Facility | Letter | Claim | Credit | Notice

_MOST_FOUND = 40
_PART_OF_A_LONG_NUMBER = 4  # characters; fewer would match by chance
_WHOLE_ARTICLE = 20
_FILLERS = frozenset(("no", "no.", "number"))


class Found(Struct, frozen=True, gc=False):
    record: Findable
    title: str
    day: date | None  # None for a carrier
    words: str  # each follows a space, and its beginning is enough
    own_codes: frozenset[str]  # the numbers that name this very record
    other_codes: frozenset[str] = frozenset()  # and words that count only whole, as “ban” must beside “Bandwidth”
    long_number: str = ""  # an article number, invoice number or BAN, of which any part is enough


def _folded(text: str) -> str:
    """Without case or accents."""
    if not text.isascii():
        text = "".join(
            character for character in unicodedata.normalize("NFKD", text) if not unicodedata.combining(character)
        )
    return text.casefold()


def _words(*texts: str) -> str:
    """A name with punctuation is there both in parts and run together, so that “att” finds “AT&T”."""
    text = _folded(" ".join(texts))
    return " " + " ".join((*re.findall(r"\w+", text), *re.sub(r"[^\w\s]", "", text).split()))


@lru_cache(maxsize=4096)
def _code(text: str) -> str:
    """As it is compared: “#0288” is 288, and “-$1,234.50” is 1234.5."""
    code = re.sub(r"[^\w./]", "", _folded(text)).rstrip(".")
    if re.fullmatch(r"\d*\.\d+", code):
        code = code.rstrip("0").rstrip(".")
    return re.sub(r"(?<![\w.])0+(?=\w)", "", code) or ("0" if re.search(r"\d", text) else "")


def _codes(*texts: str) -> frozenset[str]:
    return frozenset(_code(text) for text in texts if text)


def _run_together(text: str) -> str:
    return re.sub(r"\W", "", _folded(text))


class SearchIndex:
    """What can be found in one book."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._names = {cic: _words(carrier.carrier) for cic, carrier in book.carriers.items()}
        self._days: dict[date, frozenset[str]] = {}
        self._entries = [
            *self._carriers(),
            *self._invoices(),
            *self._letters(),
            *self._claims(),
            *self._credits(),
            *self._notices(),
        ]

    def find(self, text: str) -> list[Found]:
        """Every word must match. Records that a number names come first, then carriers, then the newest."""
        words = [word for word in _folded(text).split() if _run_together(word)]
        words = [word for word in words if word not in _FILLERS] or words
        if not words:
            return []
        whole = _run_together(article_digits(text))
        matching = self._entries
        for word in words:
            matching = _with_word(matching, word)
        by_number = dict.fromkeys(
            entry for entry in self._entries if entry.long_number and _is_part(whole, entry.long_number)
        )
        codes = _codes(*words)

        def rank(found: Found) -> tuple[bool, int]:
            is_named = bool(codes & found.own_codes) or found in by_number
            return not is_named, -(found.day or date.max).toordinal()

        return nsmallest(_MOST_FOUND, dict.fromkeys((*by_number, *matching)), key=rank)

    def _carriers(self) -> Iterator[Found]:
        for carrier in self.book.all(Carrier):
            codes = {"OCN": carrier.ocn, "BAN": carrier.ban}
            title = ", ".join([carrier.label, *(f"{name} {code}" for name, code in codes.items() if code)])
            yield Found(
                carrier,
                f"Carrier: {title}",
                None,
                _words(carrier.carrier, carrier.acna, carrier.attention, carrier.email),
                _codes(carrier.cic, carrier.ocn, carrier.ban, *carrier.former_cics.split()),
                _codes("carrier", "cic", "ocn", "ban"),
                _run_together(carrier.ban),
            )
        for account in self.book.all(BillingAccount):
            if account.ban:
                title = f"Carrier: {self.book.carriers[account.cic].label}, BAN {account.ban} with {account.company}"
                yield Found(account, title, None, "", _codes(account.ban), _codes("ban"), _run_together(account.ban))

    def _invoices(self) -> Iterator[Found]:
        """Found by number only, or a carrier's many bills would crowd out its letters."""
        for folder in self.book.folders.values():
            rows = [*folder.get(Usage, ()), *folder.get(Facility, ())]
            for row in {(row.invoice, row.bill_date): row for row in reversed(rows) if row.invoice}.values():
                title = self._title(f"Invoice {row.invoice}", row, row.bill_date)
                numbers = _codes(*row.invoice.split(", "))
                yield Found(row, title, row.bill_date, "", numbers, _codes("invoice"), _run_together(row.invoice))

    def _letters(self) -> Iterator[Found]:
        for letter in self.book.all(Letter):
            title = f"Letter: {letter.pvuc}% {letter.direction}"
            other = ("letter", "letters", letter.direction, str(letter.pvuc))
            yield self._dated(letter, letter.received, title, "", (), other)

    def _claims(self) -> Iterator[Found]:
        for claim in self.book.all(Claim):
            amount = dollars(claim.claimed)
            own, other = (claim.claim, amount), ("claim", "claims", "complaint", amount[:-3])
            yield self._dated(claim, claim.received, f"Claim {claim.claim}: {amount}", _words(claim.claim), own, other)

    def _credits(self) -> Iterator[Found]:
        credits = self.book.all(Credit)
        voided = {credit.reverses for credit in credits}
        invoices: dict[int, set[str]] = defaultdict(set)
        for folder in self.book.folders.values():
            for line in folder.get(CreditLine, ()):
                invoices[line.number].update(line.invoice.split(", "))
        for credit in credits:
            amount = dollars(credit.amount)
            mark = " (reversal)" if credit.reverses else ""
            if credit.number in voided:
                mark = " (void)"
            posting = self.book.get(Posting, credit.number)
            own = (str(credit.number), amount, posting.invoice if posting else "")
            title = f"Credit {credit.number}: {amount}{mark}"
            other = ("credit", "credits", "memo", mark, amount[:-3], *invoices[credit.number])
            yield self._dated(credit, credit.date, title, "", own, other)

    def _notices(self) -> Iterator[Found]:
        for notice in self.book.all(Notice):
            kind = NOTICE_KINDS[notice.kind]
            title = f"Notice {notice.number}: {kind}"
            if notice.article:
                title += f", article {spaced_article(notice.article)}"
            other = ("notice", "notices", "article" if notice.article else "")
            yield self._dated(notice, notice.date, title, _words(kind), (str(notice.number),), other, notice.article)

    def _dated(
        self,
        record: Letter | Claim | Credit | Notice,
        day: date,
        title: str,
        words: str,
        own: tuple[str, ...],
        other: tuple[str, ...],
        article: str = "",
    ) -> Found:
        if day not in self._days:
            full = slash_date(day)
            month = MONTHS[day.month - 1]
            self._days[day] = _codes(full, full[:6] + full[8:], full[:5], str(day.year), month, month[:3])
        return Found(
            record,
            self._title(title, record, day),
            day,
            words + self._names[record.cic],
            _codes(*own),
            _codes(record.cic, *other) | self._days[day],
            article_digits(article) if article else "",
        )

    def _title(self, what: str, record: Usage | Facility | Letter | Claim | Credit | Notice, day: date) -> str:
        company = f" · {record.company}" if len(self.book.companies) > 1 else ""
        return f"{what} · {self.book.carriers[record.cic].label} · {short_date(day)}{company}"


def _with_word(entries: list[Found], word: str) -> list[Found]:
    code, bare = _code(word), _run_together(word)
    # A number must not match the start of a longer one in a name: 1 is not “Carrier 1000”.
    start = f" {bare} " if bare.isdigit() else f" {bare}"
    return [
        entry
        for entry in entries
        if start in f"{entry.words} "
        or code in entry.own_codes
        or code in entry.other_codes
        or (entry.long_number and _is_part(bare, entry.long_number))
    ]


def _is_part(typed: str, number: str) -> bool:
    """A scan may have more in front of the article number than the label prints."""
    if len(number) >= _WHOLE_ARTICLE and typed.endswith(number):
        return True
    return len(typed) >= _PART_OF_A_LONG_NUMBER and typed in number
