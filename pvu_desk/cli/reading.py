"""The command that says what the window would propose from a letter's file."""

from argparse import Namespace

from pvu_desk.cli.console import open_office, print_json, print_table, tell
from pvu_desk.office.letter_files import Entry, claim_in, open_letter

_COLUMNS = ("company", "cic", "direction", "pvuc", "piu", "sent", "received")


def read(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        letter = open_letter(office.book, arguments.letter)
    entries = letter.proposals.entries
    tell(*(f"{part.name}: {part.remark}" for part in letter.parts if part.remark))
    if letter.claim:
        tell(f"This is a claim about a bill, not a new factor: “{letter.claim.passage}”")
        tell(*(f"  {proposal.column}: {proposal.value}" for proposal in claim_in(office.book, letter).filled))
    doubts = (
        f"In doubt: {proposal.column} {proposal.value}, from “{proposal.passage}”"
        for entry in entries
        for proposal in entry.offered
    )
    tell(*dict.fromkeys(doubts))
    if not arguments.json:
        print_table(_COLUMNS, ([entry.value(column) or "" for column in _COLUMNS] for entry in entries))
        return
    print_json([_as_json(entry) for entry in entries])


def _as_json(entry: Entry) -> dict[str, object]:
    values: dict[str, object] = {column: entry.value(column) for column in _COLUMNS}
    return values | {"pvuc": int(pvuc) if (pvuc := entry.value("pvuc")) else None}
