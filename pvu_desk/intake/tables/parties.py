"""Which of our companies, and which carrier, a row is for."""

from pvu_desk.intake.files.cells import bad_cell, unguarded
from pvu_desk.intake.names import Names, code_and_name, is_state, state_key
from pvu_desk.intake.tables.entries import AnyEntry, LeftOut
from pvu_desk.intake.tables.questions import Asker, Topic
from pvu_desk.problems import Problem, Refusal
from pvu_desk.records.values import parse_code, tidy

_LONGEST_CODE = 4


def company_of(entry: AnyEntry, texts: dict[str, str], names: Names, asker: Asker) -> str:
    """A carrier's factor sheet lists many companies and states, of which only ours count."""
    companies = names.book.companies
    if len(companies) == 1 and not texts.keys() & {"company", "state", "ocn"}:
        return next(iter(companies))
    text, has_column = tidy(unguarded(texts.get("company", ""))), "company" in entry.source.names
    state = texts["state"] if is_state(texts.get("state", "")) else ""  # “All” or “Wash.” rules nothing out
    ocn = texts.get("ocn", "") if texts.get("cic") or texts.get("carrier") else ""
    lists_others = entry.table == "letters" and bool(texts.get("state") or ocn)
    company = names.company(text)
    if lists_others and ocn:
        company = company or names.company(ocn)
        if not has_column and names.knows_company_ocns and not (names.company(ocn) or names.carrier(ocn)):
            raise LeftOut(f"OCN {parse_code(ocn)} is not one of ours.")
    if not company and not text and not has_column:
        ours = [known for known in companies.values() if not state or state_key(known.state) in ("", state_key(state))]
        if not ours and state:
            raise LeftOut(f"It is for {state}, where we have no company.")
        company = ours[0] if len(ours) == 1 else None
    if company and state and company.state and state_key(state) != state_key(company.state):
        raise LeftOut(f"It is for {state}; {company.company} is in {company.state}.")
    if company or not text or bad_cell(text):
        return company.company if company else text
    similar = names.similar_company(text)
    cause = f"There is no company “{text}” on file." + (f" Is it “{similar}”?" if similar else "")
    if (lists_others and not similar) or asker.ask(Topic.COMPANIES, entry.problem(cause, "company")):
        raise LeftOut(f"“{text}” is not one of our companies.")
    return text


def split_carrier_label(texts: dict[str, str], names: Names) -> None:
    """Where one cell holds both the code and the name."""
    label = texts.get("cic") or texts.get("carrier", "")
    if (parts := code_and_name(label)) and not names.carrier(label):
        texts["cic"], texts["carrier"] = parts


def cic_of(texts: dict[str, str], names: Names) -> str:
    """That of a carrier on file, or else the code that the row gives."""
    if cic := texts.get("cic", ""):
        return names.carrier(cic) or cic
    ocn, name = texts.get("ocn", ""), texts.get("carrier", "")
    if cic := names.carrier(ocn) or names.carrier(name) or ocn:
        return cic
    if len(name) > _LONGEST_CODE:
        raise Refusal([Problem(f"Unknown carrier: no carrier on file is named “{name}”.", column="carrier")])
    return name
