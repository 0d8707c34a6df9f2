"""The office's own tariffs: saving them, and passing them to a colleague."""

from pathlib import Path

from msgspec.structs import replace

from pvu_desk.intake.files.opening import decode, read_limited
from pvu_desk.office.office import Office
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.book import Book, Change
from pvu_desk.records.kept import OwnTariff
from pvu_desk.safe_files import export_bytes
from pvu_desk.tariffs.loader import checked as checked
from pvu_desk.tariffs.loader import dump_tariff, load_tariff
from pvu_desk.tariffs.tariff import Tariff

_LARGEST_TARIFF = 1_000_000


def own_tariff_record(tariff: Tariff) -> OwnTariff:
    return OwnTariff(tariff=tariff.id, definition=dump_tariff(checked(tariff)))


def companies_under(book: Book, tariff: Tariff) -> list[str]:
    return [name for name, company in book.companies.items() if company.tariff == tariff.id]


def tariff_changes(office: Office, tariff: Tariff, replacing: bool = False) -> list[Change]:
    before = office.book.get(OwnTariff, tariff.id) if replacing else None
    if before is None and tariff.id in office.book.tariffs:
        raise Refusal(f"A tariff with the short name “{tariff.id}” already exists. Give this one another.")
    return [Change(before, own_tariff_record(tariff))]


def save_tariff(office: Office, tariff: Tariff, replacing: bool = False, adopt_for: str = "") -> None:
    """`adopt_for` names a company that moves to this tariff in the same action."""
    changes = tariff_changes(office, tariff, replacing)
    if (company := office.book.companies.get(adopt_for)) and company.tariff != tariff.id:
        changes.append(Change(company, replace(company, tariff=tariff.id)))
    office.apply(f"Save the tariff {tariff.name}", changes)


def remove_tariff(office: Office, tariff: Tariff) -> None:
    own = office.book.get(OwnTariff, tariff.id)
    if own is None:
        raise Refusal("A tariff that comes with the program cannot be removed.")
    if users := companies_under(office.book, tariff):
        raise Refusal(f"{users[0]} is under this tariff. Choose another for it first.")
    office.apply(f"Remove the tariff {tariff.name}", [Change(own, None)])


def read_tariff(path: Path) -> Tariff:
    text = decode(path.name, read_limited(path, _LARGEST_TARIFF))
    try:
        return load_tariff(text)
    except Refusal as refusal:
        raise Refusal(
            Problem(problem.cause, ", ".join(filter(None, (path.name, problem.place)))) for problem in refusal.problems
        ) from None


def export_tariff(path: Path, tariff: Tariff) -> None:
    export_bytes(path, dump_tariff(tariff).encode())
