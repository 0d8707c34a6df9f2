"""One carrier's dealings with one company: all that the rules need in order to rate its bills."""

from typing import TypeVar

from msgspec import Struct

from pvu_desk.records.book import AccountKey, Book, Folder
from pvu_desk.records.facts import Billed, BillingAccount, Carrier, Company, Facility, Record, Usage
from pvu_desk.tariffs.tariff import Tariff

R = TypeVar("R", bound=Record)


class Account(Struct, frozen=True):
    company: Company
    carrier: Carrier
    tariff: Tariff
    folder: Folder
    company_folder: Folder

    @staticmethod
    def of(book: Book, company: str, cic: str) -> "Account":
        return Account(
            book.companies[company],
            book.carriers[cic],
            book.tariff_of(company),
            book.folder((company, cic)),
            book.folder((company, "")),
        )

    @property
    def key(self) -> AccountKey:
        return self.company.company, self.carrier.cic

    @property
    def ban(self) -> str:
        return next((billing.ban for billing in self.own(BillingAccount) if billing.ban), self.carrier.ban)

    @property
    def never_reported(self) -> bool:
        """The clerk has said that the carrier has no factor."""
        return any(billing.no_factor for billing in self.own(BillingAccount))

    @property
    def billed_rows(self) -> tuple[Billed, ...]:
        return *self.own(Usage), *self.own(Facility)

    def own(self, record_type: type[R]) -> tuple[R, ...]:
        return self.folder.get(record_type, ())

    def company_wide(self, record_type: type[R]) -> tuple[R, ...]:
        return self.company_folder.get(record_type, ())

    def is_same(self, other: "Account") -> bool:
        """By identity, which a book keeps for all that a change did not touch."""
        return (
            self.folder is other.folder
            and self.company_folder is other.company_folder
            and self.company is other.company
            and self.carrier is other.carrier
            and self.tariff is other.tariff
        )


def account_keys(book: Book) -> list[AccountKey]:
    """A carrier with no records yet counts for every company, so that its deadlines show."""
    keys = {key for key in book.folders if key[1]}
    idle = book.carriers.keys() - {cic for _, cic in keys}
    return sorted(keys | {(company, cic) for company in book.companies for cic in idle})
