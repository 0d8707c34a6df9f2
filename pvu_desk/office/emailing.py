"""Notices, memos and schedules as drafts for the clerk's own mail program. Nothing is sent from here."""

import re
import tempfile
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from msgspec import Struct

from pvu_desk.display import dollars, listed, short_date
from pvu_desk.office.issuing import credit_memo
from pvu_desk.office.notices import title_of
from pvu_desk.office.office import Office
from pvu_desk.office.paperwork import memos_title, save_schedule, schedule_title
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.book import AccountKey, Book
from pvu_desk.records.kept import Credit, Notice
from pvu_desk.rules.account import Account
from pvu_desk.rules.credits.balances import Period
from pvu_desk.safe_files import export_bytes, file_name, make_folder

Filed = TypeVar("Filed", Notice, Credit)
_ADDRESS = re.compile(r"[\w'%+-]+(?:\.[\w'%+-]+)*@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+")
_KEPT_SECONDS = 30 * 24 * 3600


class Email(Struct, frozen=True):
    recipient: str  # in words
    to: Sequence[str]
    subject: str
    body: str
    attachments: Mapping[str, bytes]
    lacks_address: bool = False


def notice_emails(office: Office, notices: Sequence[Notice]) -> list[Email]:
    """One for each carrier, with its notices as they were kept."""
    emails = []
    for key, own in _by_account(notices).items():
        titles = [title_of(office.book, notice.kind, notice.company, notice.date) for notice in own]
        files = {f"Notice {notice.number}.pdf": office.content(notice.pdf) for notice in own}
        dated = listed(list(dict.fromkeys(short_date(notice.date) for notice in own)))
        text = f"Our {'letter is' if len(own) == 1 else 'letters are'} attached, dated {dated}."
        if any(notice.certified for notice in own):
            text += " This is a copy; the original goes by certified mail."
        emails.append(_to_carrier(office.book, key, listed(list(dict.fromkeys(titles))), text, files))
    return emails


def memo_emails(office: Office, credits: Sequence[Credit], progress: Progress = unwatched) -> list[Email]:
    emails = []
    for key, own in watched(_by_account(credits).items(), progress):
        files = {f"{memos_title([credit])}.pdf": credit_memo(office, credit) for credit in own}
        amounts = [
            f"{memos_title([credit])}: {dollars(abs(credit.amount))} "
            f"{'charged' if credit.amount < 0 else 'credited'} to your account."
            for credit in own
        ]
        text = "\n".join(["Attached, on the VoIP share of your access bills:", *amounts])
        emails.append(_to_carrier(office.book, key, listed([memos_title([credit]) for credit in own]), text, files))
    return emails


def schedule_email(
    office: Office,
    company: str,
    cic: str,
    period: Period,
    for_carrier: bool,
    progress: Progress = unwatched,
    *,
    all_lines: bool = False,
) -> Email:
    """Only the carrier's copy is addressed to the carrier. The clerk addresses the office's own."""
    title = schedule_title(period)
    name = f"{file_name(title)}, as of {office.as_of}.xlsx"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        save_schedule(Path(folder, name), office, company, cic, period, for_carrier, progress, all_lines=all_lines)
        files = {name: Path(folder, name).read_bytes()}
    text = f"The VoIP (PVU) credit schedule for {period.words} is attached, as of {short_date(office.as_of)}."
    accounts = office.figures.select(company, cic)
    if for_carrier and accounts:
        return _to_carrier(office.book, accounts[0].account.key, title, text, files)
    return Email("your accountant", (), ", ".join(filter(None, (title, company))), f"{text}\n", files)


def write_drafts(emails: Sequence[Email]) -> list[Path]:
    """Into a folder of their own. Those of over a month ago are cleared away."""
    from pvu_desk.documents.exports.email_draft import draft_bytes

    _clear_old_drafts()
    folder = drafts_folder() / f"{datetime.now():%Y-%m-%d %H%M%S %f}"
    make_folder(folder)
    paths = [folder / f"{number} {file_name(email.recipient[:60])}.eml" for number, email in enumerate(emails, 1)]
    for path, email in zip(paths, emails, strict=True):
        export_bytes(path, draft_bytes(email.to, email.subject, email.body, email.attachments))
    return paths


def drafts_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("PVU Desk", appauthor=False) / "Email drafts"


def _clear_old_drafts() -> None:
    for draft in list(drafts_folder().glob("*/*.eml")):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _KEPT_SECONDS:
                draft.unlink()
                draft.parent.rmdir()


def _by_account(records: Sequence[Filed]) -> dict[AccountKey, list[Filed]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record.company, record.cic].append(record)
    return grouped


def _to_carrier(book: Book, key: AccountKey, title: str, text: str, files: Mapping[str, bytes]) -> Email:
    account = Account.of(book, *key)
    company, carrier = account.company, account.carrier
    about = f"CIC {carrier.cic}" + (f", BAN {account.ban}" if account.ban else "")
    signature = "\n".join(filter(None, (company.signer, company.signer_title, company.company, company.phone)))
    to = _ADDRESS.findall(carrier.email)
    body = f"To {carrier.carrier}:\n\n{text}\n\n{signature}\n"
    return Email(carrier.label, to, f"{company.company}: {title}, {about}", body, files, lacks_address=not to)
