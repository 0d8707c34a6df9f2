"""Every private field holds a marker, and nothing that a carrier gets may show one."""

import re
import shutil
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from msgspec.structs import replace

from pvu_desk.office.editing import save_record, save_records
from pvu_desk.office.issuing import credit_memo, issue_credits, record_earlier_credit, void_credit
from pvu_desk.office.mail import case_file
from pvu_desk.office.notices import draft_notice, render_notice
from pvu_desk.office.office import Office
from pvu_desk.office.paperwork import save_factor_sheet, save_memo_workbook, save_schedule
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Claim, Event
from pvu_desk.records.kept import NOTICE_KINDS, Credit, Study
from pvu_desk.rules.credits.balances import ALL_TIME
from pvu_desk.rules.factors.bill_run import bill_run_factors
from tests.documents.notices.test_notices import CASE, SAYS
from tests.support import AS_OF, CIC, CO, LEWIS, OHIO, D, bills, carrier, event, letter, pdf_text, pvut, sheet_values

OFFICE_WORDS = re.compile(r"private\S*|clerk|before PVU Desk|books opened", re.I)
RELEASED_READING = (
    "Reading R8: A letter outside an update window waits for the next one, unless the clerk records a reason to "
    "accept it."
)


def marked(record):
    if isinstance(record, Event):
        return replace(record, note="PRIVATE-note", over_limit_reason="PRIVATE-limit", statement="Said to the carrier.")
    if isinstance(record, Claim):
        return replace(record, note="PRIVATE-claim")
    if isinstance(record, Study):
        return replace(record, source="PRIVATE-source", left_out="PRIVATE-left-out")
    return record


@pytest.fixture(params=[LEWIS, OHIO])
def office(request, new_office):
    return new_office(
        *map(marked, CASE),
        *bills("2013-10", 6),
        carrier(cic="0432", carrier="PRIVATE-other-carrier"),
        letter("2013-02-10", 70),
        letter("2013-02-12", 71, corrects="2013-02-10", reason="PRIVATE-correction-of-refused"),
        letter("2013-11-05", 45, accept_from="2013-11-10", reason="PRIVATE-override"),
        letter("2013-12-01", 46, corrects="2013-11-05", reason="PRIVATE-correction"),
        pvut(12, "2012-10-01", basis="Call study", study=1),
        tariff=request.param,
        books_from=D("2012-01-01"),
    )


def outgoing_notices(office, days):
    for day in days:
        office.move_to(day)
        for kind in NOTICE_KINDS:
            with suppress(Refusal):
                yield kind, draft_notice(office, kind, CO, CIC)


def workbook_text(path):
    return str(sheet_values(path))


def memo_texts(office, folder):
    for credit in office.book.all(Credit):
        save_memo_workbook(folder / "memo.xlsx", office.book, credit)
        yield credit, f"{pdf_text(credit_memo(office, credit))} {workbook_text(folder / 'memo.xlsx')}"


def test_no_notice_holds_the_offices_own_words(office):
    if office.book.companies[CO].tariff == OHIO:
        save_record(office, marked(event("2012-10-02", "verification-requested", side="company")))
    days = [D(day) for day, *_ in SAYS.values()] + [D("2013-02-12"), D("2013-11-05"), D("2013-12-01")]
    texts = {draft.text: (kind, draft) for kind, draft in outgoing_notices(office, sorted(set(days)))}
    assert [found for text in texts for found in OFFICE_WORDS.findall(text)] == []
    newest = dict(texts.values())
    assert set(newest) == set(NOTICE_KINDS)
    assert not any(OFFICE_WORDS.search(pdf_text(render_notice(office, draft))) for draft in newest.values())
    assert {kind for text, (kind, _) in texts.items() if "Said to the carrier." in text} == {
        "dispute",
        "inadequate-records",
    }


def test_no_memo_or_sheet_holds_the_offices_own_words(office, tmp_path):
    save_records(office, "Open", [letter("2012-01-01", 19, standing=True), *bills("2012-03", 1)])
    record_earlier_credit(office, (CO, CIC), ALL_TIME, D("2013-01-15"), Decimal(900), "PRIVATE-earlier-credit")
    (first,) = issue_credits(office, [(CO, CIC)])
    void_credit(office, first.number, "Wrong factor")
    issue_credits(office, [(CO, CIC)])
    for credit, text in memo_texts(office, tmp_path):
        assert OFFICE_WORDS.findall(text) == []
        assert ("Wrong factor" in text) == bool(credit.reverses)
    save_factor_sheet(tmp_path / "factors.xlsx", list(bill_run_factors(office.figures.of_account(CO, CIC))), AS_OF)
    assert OFFICE_WORDS.findall(workbook_text(tmp_path / "factors.xlsx")) == []
    save_schedule(tmp_path / "copy.xlsx", office, CO, CIC, for_carrier=True)
    assert re.findall(r"PRIVATE\S*|clerk", workbook_text(tmp_path / "copy.xlsx")) == []


def test_credits_of_the_first_release_print_clean_and_cite_ohio_rightly(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "formats" / "0001.pvu", tmp_path)
    with Office.open(Path(path), AS_OF) as office:
        texts = " ".join(text for _, text in memo_texts(office, tmp_path))
        credit = next(iter(office.book.all(Credit)))
        held = replace(credit, basis=credit.basis.replace('"reasons":[', f'"reasons":["{RELEASED_READING}",'))
        texts += pdf_text(credit_memo(office, held))
    assert "How we apply the tariff: A letter outside an update window waits" in texts
    assert OFFICE_WORDS.findall(texts) == []
    assert "P.U.C.O. No. 1" in texts and "P.U.C.O. access" not in texts and "(§2.3(E))" in texts


def test_the_case_file_holds_our_notes_and_says_on_each_page_whom_it_is_for(office):
    figures = office.figures.of_account(CO, CIC)
    text = pdf_text(case_file(office, figures, figures.cases[0]))
    assert "Our own note: “PRIVATE-note”" in text
    assert text.count("not for the carrier") == len(re.findall(r"Page \d+ of \d+", text)) > 1
