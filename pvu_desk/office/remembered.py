"""What an office remembers beside its records: settings, trunk groups and dismissed findings."""

from collections.abc import Iterable, Mapping

import msgspec

from pvu_desk.office.entry_rules import APPLIES_FACTORS as APPLIES_FACTORS
from pvu_desk.office.office import Office
from pvu_desk.records.book import Book, Change
from pvu_desk.records.kept import Setting

SECOND_FOLDER = "second backup folder"
_TRUNK_GROUPS = "trunk groups"


def setting_change(book: Book, name: str, value: str) -> list[Change]:
    before, after = book.get(Setting, name), Setting(setting=name, value=value) if value else None
    return [] if before == after else [Change(before, after)]


def known_trunks(book: Book) -> dict[str, str]:
    try:
        return msgspec.json.decode(book.setting(_TRUNK_GROUPS) or "{}", type=dict[str, str])
    except msgspec.DecodeError:
        return {}


def trunk_change(book: Book, trunks: Mapping[str, str]) -> list[Change]:
    known = known_trunks(book) | dict(trunks)
    return setting_change(book, _TRUNK_GROUPS, msgspec.json.encode(known).decode()) if trunks else []


def dismiss(office: Office, finding: str) -> None:
    """Takes a finding that the clerk has looked at off Today. `pvu check` still lists it."""
    dismiss_all(office, [finding])


def dismiss_all(office: Office, findings: Iterable[str], label: str = "Dismiss an item of Today") -> None:
    names = dict.fromkeys(f"dismissed {finding}" for finding in findings)
    office.apply(label, [change for name in names for change in setting_change(office.book, name, "yes")])


def is_dismissed(book: Book, finding: str) -> bool:
    return bool(book.setting(f"dismissed {finding}"))
