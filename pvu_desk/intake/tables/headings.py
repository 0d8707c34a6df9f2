"""The trade's names for our columns and tables. Each list runs from the surest name to the loosest."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from pvu_desk.display import capitalized
from pvu_desk.intake.tables.targets import UNUSED, Target
from pvu_desk.records.tables import TABLES, Table
from pvu_desk.records.values import folded

_SYNONYMS = {
    "company": ("company name, telco, telephone company, lec, ilec, lec name, operating company, billing company, co"),
    "cic": (
        "cic code, carrier cic, carrier code, carrier id, carrier identification code, ixc cic, ixc code, cic ocn, "
        "cic no, cic number"
    ),
    "carrier": "carrier name, ixc, ixc name, customer, customer name, name",
    "direction": (
        "dir, traffic direction, call direction, o t, t o, orig term, term orig, traffic type, traffic, o t ind, o "
        "t indicator, direction code"
    ),
    "bill_date": (
        "billing date, invoice date, date billed, bill dt, billed on, billed date, inv date, invoice dt, "
        "statement date, stmt date, inv dt, date of bill, date of invoice, date invoiced"
    ),
    "from": (
        "from date, start, start date, begin, begin date, period from, period start, period begin, usage from, "
        "usage start, usage begin, service start, bill from, service from, "
        "effective, effective date, effective from, eff date"
    ),
    "to": (
        "through, thru, to date, through date, thru date, end, end date, period to, period end, period through, "
        "usage to, usage through, usage thru, usage end, service to, service thru, service end, period thru, bill thru"
    ),
    "intrastate_minutes": (
        "intrastate mou, intrastate mous, intra mou, intrastate mins, intrastate min, intra minutes, intrastate "
        "minutes of use, intrastate access minutes, mou, mous, minutes, mins, minutes of use, access minutes, "
        "billed minutes, billed mou, intrastate"
    ),
    "unknown_minutes": (
        "unknown mou, unknown mins, unknown, unknown jurisdiction minutes, unknown jurisdiction mou, indeterminate "
        "mou, unidentified mou"
    ),
    "ip_minutes": "ip mou, ip mins, ip end user minutes, ip end user mou, identified ip minutes",
    "billed_pvu": "pvu billed, pvu applied, applied pvu, billed factor, pvu, pvu factor, voip factor, percent voip",
    "piu": "piu factor, percent interstate usage, percent interstate",
    "pvuc": (
        "new pvuc, new pvu, revised pvuc, revised pvu, updated pvu, pvuc factor, customer pvu, carrier pvu, "
        "customer factor, voip factor, percent voip usage, percent voip, pvu factor, pvu, voip, factor"
    ),
    "pvut": "pvut factor, company pvu, company factor, pvu, factor",
    "received": (
        "date received, received date, received on, recd, rcvd, date recd, date rcvd, rcvd date, receipt date"
    ),
    "sent": "date sent, sent date, letter date, postmark, postmarked, dated, mailed",
    "element": "rate element, element name, facility, description, service",
    "unit": "units, unit of measure, uom, rate unit",
    "intrastate": "intra rate, intra, state rate",
    "interstate": "inter rate, inter, federal rate",
    "miles": "mileage, airline miles",
    "quantity": "qty, count, circuits, units",
    "address": "street, street address, address 1, mailing address, addr",
    "email": "e mail, email address, e mail address, contact email, billing email",
    "phone": "telephone, phone number, telephone number, contact phone, tel, phone no",
    "zip": "zip code, postal code",
    "state": "st",
    "attention": "attn, contact",
    "ban": "billing account number, billing account, account number",
    "ocn": "operating company number, ocn code, lec ocn, company ocn",
    "invoice": (
        "invoice number, invoice no, invoice num, invoice nbr, invoice id, invoice ref, invoice reference, inv number, "
        "inv no, inv num, inv nbr, inv id, inv, bill number, bill no, bill num, bill nbr, bill id, statement number, "
        "statement no, stmt no, cabs invoice, document number, document no, doc no"
    ),
    "claim": "claim no, claim number, claim id, claim ref, dispute no, dispute number, dispute id, reference",
    "claimed": "claim amount, claimed amount",
    "withheld": "withheld amount, short paid, amount short paid",
    "bill_day": "billing day, bill cycle day",
    "event": "event type, action",
    "date": "event date",
    "method": "billing method",
    "month": (
        "usage month, service month, usage period, service period, period, billing period, traffic month, bill period"
    ),
    "jurisdiction": "juris, jur, jurisdiction type, jurisdiction code, juris type, juris cd, juris code",
    "detail": (
        "end office, end office clli, end office name, eo, eo clli, clli, clli code, office, central office, wire "
        "center, exchange, switch, end office code, office clli, switch clli, switch id, eo code, "
        "trunk group, circuit, circuit id, npa nxx, nxx, lata"
    ),
    "factor_type": "factor name, type of factor",
}

# A bill's own headings, in place of those above.
_BILL_SYNONYMS = {
    "usage": {
        "direction": (
            "dir, traffic direction, call direction, o t, t o, orig term, term orig, o t ind, o t indicator, "
            "direction code"
        ),
        "element": (
            "rate element, element name, rate element name, rate element description, element description, charge "
            "element, billing element, rate elem, elem, element code, rate element code, rate category, usoc, "
            "charge description, description"
        ),
        "traffic": "traffic type, call type, service type, usage type, traffic class, traffic category, line type",
        "voip_flag": "voip, voip ind, voip indicator, is voip, voip y n, voip pstn, voip tdm",
        "toll_free_flag": "8yy, 8yy flag, 8yy ind, 8yy indicator, toll free, toll free ind, 800 flag, 8xx flag",
        "credit_flag": (
            "dr cr, cr dr, db cr, d c, c d, debit credit, credit debit, dr cr ind, dr cr indicator, dr cr flag, debit "
            "credit indicator, cr ind, credit ind, credit indicator, sign, amount sign, cr, credit, credits"
        ),
        "credit_amount": "cr amount, credit amt, cr amt, amount credited",
        "interstate_minutes": "interstate",
        "rate": "unit rate, rate per minute, rate per mou, billed rate, rate applied, unit price, price, tariff rate",
        "intrastate_rate": "intra rate, state rate, non voip rate, tdm rate",
        "interstate_rate": "voip rate, voip pstn rate, inter rate, federal rate",
        "amount": (
            "total amount, billed amount, amount billed, charge amount, extended amount, amt, billed amt, total "
            "charge, total charges, charge, charges, revenue, dollars, debit, debits, debit amount, extended, "
            "extension, extended price, ext price, line total, net charges, amount due"
        ),
        "unit": "unit of measure, uom, rate unit, unit type, rate basis, per",
    },
    "facilities": {},
}
_BANS = "billing account number, billing account, account, account number, account no, acct, acct no, ban no"

# For a heading that no list names, by its words. It ranks after the sure names and before “MOU” alone.
_MINUTES = r"\b(mous?|mins?|minutes)\b"
_NON_VOIP = r"\b(non ?voip|tdm|non ?pvu|traditional)\b"
_SHARE = "pct|percent|percentage|factor|share"
_PERIOD = r"(usg|usage|svc|serv|service|per|prd|pd|period|bill|billing|billed|traffic)( (period|prd|pd))?"
_PATTERNS = {
    "billed_voip_minutes": rf"^(?!.*\b(non|rate|per|inter\w*)\b).*\b(voip|pvu)\b.*{_MINUTES}|^{_MINUTES} voip$",
    "interstate_minutes": rf"^(?!.*\b(voip|rate|per|intra\w*)\b).*\binter(state)?\b.*{_MINUTES}",
    "intrastate_rate": r"^intra(state)? rate\b",
    "interstate_rate": r"^inter(state)? rate\b",
    "rate": r"^rate per\b",
    "unknown_minutes": rf"\b(unknown|unk|indeterminate)\b.*{_MINUTES}",
    "intrastate_minutes": rf"^(?!.*\b(ip|voip|pvu|rate|per|inter\w*)\b).*\bintra(state)?\b.*{_MINUTES}",
    "billed_pvu": (
        r"\b(billed|applied)\b.*\bpvu\b(?!.*(mou|min|amount))|\bpvu\b.*\b(billed|applied)$|^pvuf$"
        rf"|^(?=.*\b(voip|pvu|applied)\b)(?=.*\b(pvu|{_SHARE})\b)((voip|pvu|{_SHARE}|applied|billed|used) ?)+$"
    ),
    "from": rf"\b(from|start|begin) (date|dt)$|^{_PERIOD} (from|frm|start|begin|beg)$",
    "to": rf"\b(to|thru|through|end) (date|dt)$|^{_PERIOD} (to|thru|through|end)$",
    "amount": r"^(ext|extended|line|chg|charge|billed|bill|net) (amt|amount|chg|charge)$",
}
_PATTERN_RANK, _LOOSEST = 9, 99

# Columns that no record has, but that help to read a row.
HELPERS = {
    "month": "Month (stands for From and To)",
    "jurisdiction": "Jurisdiction (only intrastate rows count)",
    "detail": "End office (rows are summed)",
    "ban": "BAN (rows are summed)",
    "traffic": "Kind of traffic (8YY, VoIP and so on)",
    "voip_flag": "Billed as VoIP (yes or no)",
    "toll_free_flag": "Toll-free (yes or no)",
    "directed_element": "Element, with its direction",
    "interstate_minutes": "Interstate minutes (left out)",
    "rate": "Rate of the line",
    "intrastate_rate": "Intrastate rate",
    "interstate_rate": "Interstate or VoIP rate",
    "unit": "Unit of the rate",
    "miles": "Miles",
    "amount": "Amount billed",
    "credit_flag": "Debit or credit (DR or CR)",
    "credit_amount": "Amount credited",
    "carrier": "Carrier name",
    "ocn": "OCN",
    "factor_type": "Kind of factor (only PVU rows count)",
    "state": "State (only ours counts)",
}
_HELPERS_OF = {
    "usage": (
        "month jurisdiction traffic voip_flag toll_free_flag directed_element detail ban carrier ocn "
        "interstate_minutes rate intrastate_rate interstate_rate unit miles amount credit_flag credit_amount"
    ),
    "facilities": "month jurisdiction detail ban carrier ocn",
    "letters": "carrier ocn state factor_type",
    "events": "carrier ocn",
    "agreements": "carrier ocn",
    "claims": "carrier ocn",
}
REPEATABLE = ("detail", "ban", "traffic")
# Columns that may stand twice, once for each direction.
SIDE_BY_SIDE = {
    "usage": ("intrastate_minutes", "unknown_minutes", "ip_minutes", "billed_pvu", "billed_voip_minutes", "piu"),
    "letters": ("pvuc", "piu"),
    "pvut": ("pvut",),
    "rates": ("intrastate", "interstate"),
}
_FILE_NAME_WORDS = {
    "usage": "bills minutes mou cabs",
    "letters": "letter factors pvuc",
    "carriers": "carrier ixcs",
    "companies": "company",
    "rates": "rate",
    "facilities": "facility",
    "events": "disputes audits",
}
_DIRECTION_WORDS = {
    "terminating": "terminating",
    "term": "terminating",
    "originating": "originating",
    "orig": "originating",
}


def helpers_of(table: Table) -> list[str]:
    return _HELPERS_OF.get(table.name, "").split()


def target_labels(table: Table) -> dict[Target, str]:
    """All that a file's column can be taken as."""
    labels = {Target(name): column.label for name, column in table.columns.items()}
    labels |= {
        Target(name, direction): f"{table.columns[name].label}, {direction}"
        for name in SIDE_BY_SIDE.get(table.name, ())
        for direction in ("terminating", "originating")
    }
    return labels | {Target(name): HELPERS[name] for name in helpers_of(table)}


def column_label(table: Table, name: str) -> str:
    """For a message about a column that the file does not have."""
    return table.columns[name].label if name in table.columns else capitalized(name.replace("_", " "))


def ranked_names(synonyms: Mapping[str, Sequence[str]]) -> dict[str, tuple[int, str]]:
    """Each folded heading, with how loose a name it is and what it stands for."""
    ranked: dict[str, tuple[int, str]] = {}
    for target, names in synonyms.items():
        for rank, name in enumerate(names):
            ranked[folded(name)] = min(ranked.get(folded(name), (rank, target)), (rank, target))
    return ranked


@cache
def _known(table: Table) -> dict[str, tuple[int, str]]:
    names = {name: [name, column.label] for name, column in table.columns.items()} | {
        name: [name] for name in helpers_of(table)
    }
    synonyms = _SYNONYMS | _BILL_SYNONYMS[table.name] | {"ban": _BANS} if table.name in _BILL_SYNONYMS else _SYNONYMS
    return ranked_names(
        {
            name: own + (synonyms[name].split(", ") if name in synonyms and table.entered else [])
            for name, own in names.items()
        }
    )


@lru_cache(maxsize=1024)
def direction_in(text: str) -> tuple[str, str]:
    """The one direction that a heading names, and the rest of the heading."""
    words = re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    directions = {_DIRECTION_WORDS[word] for word in words if word in _DIRECTION_WORDS}
    return (directions.pop() if len(directions) == 1 else ""), " ".join(
        word for word in words if word not in _DIRECTION_WORDS
    )


def _words_of(heading: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", heading.lower()))


@lru_cache(maxsize=256)
def is_non_voip(heading: str) -> bool:
    return bool(re.search(_NON_VOIP, _words_of(heading)))


def is_toll_free_minutes(heading: str) -> bool:
    words = _words_of(heading)
    return bool(re.search(r"(?<!non )\b(8yy|8xx|800|toll ?free)\b", words) and re.search(_MINUTES, words))


def _match(table: Table, heading: str) -> tuple[int, str] | None:
    known, name = _known(table), folded(heading)
    if found := known.get(name) or known.get(name.removesuffix("pct").removesuffix("percent")):
        return found
    words = _words_of(heading)
    if table.name == "usage" and is_non_voip(heading) and not re.search(r"\b(rate|per|inter\w*)\b", words):
        return (-1, "intrastate_minutes") if re.search(_MINUTES, words) else None
    return next(
        (
            (_PATTERN_RANK, column)
            for column, pattern in _PATTERNS.items()
            if table.entered and (column in table.columns or column in helpers_of(table)) and re.search(pattern, words)
        ),
        None,
    )


@lru_cache(maxsize=4096)
def _match_with_direction(table: Table, heading: str) -> tuple[int, Target]:
    bare = re.sub(r"\((%|\$|pct|percent|usd|[mdy/-]+)\)", "", heading, flags=re.I)
    bare = re.sub(r"^\s*(bill|statement)\s*#", r"\1 no", bare, flags=re.I)
    paired = SIDE_BY_SIDE.get(table.name, ())
    direction, rest = direction_in(bare)
    if direction and paired and folded(bare) not in _known(table):
        rank, name = (_match(table, rest) or (0, "")) if rest else (_LOOSEST, paired[0])
        return (rank, Target(name, direction)) if name in paired else (0, UNUSED)
    rank, name = _match(table, bare) or (0, "")
    return rank, Target(name)


def match_headings(table: Table, headings: Sequence[str]) -> list[Target]:
    """A target for each heading. Two equally good headings both get it."""
    names = [folded(heading) for heading in headings]
    if table.name == "letters" and {"pvuo", "opvu", "tpvu"} & set(names):
        # Beside a PVU-O, PVU-T is the terminating factor and not the company's.
        spelled = {"pvuo": "orig pvu", "opvu": "orig pvu", "pvut": "term pvu", "tpvu": "term pvu"}
        headings = [spelled.get(name, heading) for name, heading in zip(names, headings, strict=True)]
    matches = [_match_with_direction(table, heading) for heading in headings]
    by_jurisdiction = any(target.name == "jurisdiction" for _, target in matches)
    for position, name in enumerate(names if table.name == "usage" else ()):
        if by_jurisdiction and name in ("totalmou", "totalminutes"):
            matches[position] = _LOOSEST, Target("intrastate_minutes")
        elif (
            matches[position][1].name == "intrastate_minutes"
            and "intra" not in name
            and not is_non_voip(headings[position])
            and any(re.search("interstate(?!rate)", other) and "percent" not in other for other in names)
        ):
            matches[position] = 0, UNUSED  # beside interstate minutes, plain “MOU” may well be the total
    best = {target: rank for rank, target in sorted(matches, reverse=True)}
    # Beside a pair of direction columns, a plain one of the same name is their total.
    leading = SIDE_BY_SIDE.get(table.name, ("",))[0]
    total = Target(leading) if any(target.name == leading and target.direction for target in best) else None
    return [
        target if (rank == best[target] or target.name in REPEATABLE) and target != total else UNUSED
        for rank, target in matches
    ]


def tables_named(text: str) -> list[str]:
    """The tables that a file's or a sheet's name speaks of."""
    if exact := [name for name in TABLES if folded(name) == folded(text)]:
        return exact
    words = set(re.findall(r"[a-z]+", text.lower()))
    return [
        name
        for name, table in TABLES.items()
        if table.entered and words & {name, *_FILE_NAME_WORDS.get(name, "").split()}
    ]
