"""The billing account numbers that an export shows, for the carriers and accounts that lack them."""

from collections import Counter, defaultdict

from msgspec.structs import replace

from pvu_desk.intake.tables.entries import UsageEntry
from pvu_desk.records.book import AccountKey, Book, Change
from pvu_desk.records.facts import BillingAccount, Carrier


def ban_changes(book: Book, entries: list[UsageEntry]) -> list[Change]:
    shown: dict[AccountKey, Counter[str]] = defaultdict(Counter)
    for entry in entries:
        if entry.line.ban and entry.line.ban.lower() != "all":
            shown[entry.record.company, entry.record.cic][entry.line.ban] += 1
    changes = []
    filled: dict[str, Carrier] = {}
    for (company, cic), bans in sorted(shown.items()):
        carrier, account = filled.get(cic) or book.carriers.get(cic), book.get(BillingAccount, (company, cic))
        if not carrier or company not in book.companies or carrier.ban in bans or (account and account.ban):
            continue
        ban = bans.most_common(1)[0][0]
        if carrier.ban:
            changes.append(Change(account, replace(account or BillingAccount(company=company, cic=cic), ban=ban)))
        else:
            filled[cic] = replace(carrier, ban=ban)
            changes.append(Change(carrier, filled[cic]))
    return changes
