import io
from decimal import Decimal

import pypdfium2
import pytest
from msgspec.structs import replace
from PIL import Image
from pypdf import PdfReader

from pvu_desk.cli.main import main
from pvu_desk.documents.reports.tariff_summary import tariff_summary_pdf
from pvu_desk.office.editing import Attachment, save_record
from pvu_desk.office.mail import case_file, mailing_list, mark_mailed
from pvu_desk.office.notices import (
    draft_batch,
    draft_notice,
    file_notices,
    notice_warnings,
    render_notice,
    save_wordings,
)
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import NOTICE_KINDS, Study, StudyTotal
from pvu_desk.rules.deadlines.listing import all_deadlines
from pvu_desk.tariffs.shipped import shipped_tariffs
from tests.support import (
    AS_OF,
    AWKWARD_NAME,
    CIC,
    CO,
    DAKOTA,
    LEWIS,
    OHIO,
    D,
    bills,
    carrier,
    claim,
    company,
    event,
    letter,
    pdf_text,
)

ARTICLE = "7112 3456 7891 2345 6787"
CASE = (
    letter("2012-07-02", 20),
    letter("2012-10-02", 60),
    *bills("2012-09", 4),
    event("2012-10-05", "verification-requested"),
    event("2012-11-01", "disputed", ground_market=True),
    event("2012-11-15", "audit-opened", auditor_requested=True),
    event("2012-12-05", "records-inadequate"),
    event("2013-01-20", "audit-completed", 30),
    event("2013-01-25", "cost-billed", amount=Decimal(1500)),
    event("2013-02-01", "disputed"),
    event("2013-02-05", "agreed", 35),
    claim(9000, received="2012-11-12", first_bill="2012-10-10", last_bill="2012-11-10", withheld=Decimal(9000)),
    Study(number=1, company=CO, date=D("2012-10-01"), source="calls.csv", records=9),
    StudyTotal(
        number=1,
        company=CO,
        cic=CIC,
        direction="terminating",
        start=D("2012-09-01"),
        end=D("2012-09-30"),
        calls=9,
        intrastate_minutes=1,
        ip_minutes=0,
        unknown_minutes=0,
        interstate_minutes=0,
        all_ip_minutes=0,
        unsignaled_calls=2,
        samples="Sep 3, 2012: to 360-555-0101, 60 seconds",
    ),
)
# For each kind: the day it is written, what it must say in Washington, and what in Ohio.
SAYS = {
    "request": (
        "2012-03-26",
        ["April 15, 2012", "December 29, 2011", "§2.3.12(A)(4)(a)", "that began in IP format (§2.3.12(A)(3)(c))"],
        ["June 21, 2012", "January 1, 2012", "PVU-C"],
    ),
    "default": ("2012-06-25", ["equals our PVUT", "§2.3.12(A)(3)(i)"], ["PVU-C of 0%", "May 22, 2012"]),
    "acknowledgment": ("2012-10-03", ["accepted it", "64%", "October 10, 2012"], ["accepted it", "rose 40 points"]),
    "pvut": ("2012-10-03", ["Our PVUT 10%"], ["Our PVU-T 10%", "may ask us to verify"]),
    "signaling": ("2012-10-03", ["§5.6.4", "2 calls", "360-555-0101"], ["to tell a call's jurisdiction"]),
    "verification": (
        "2012-10-05",
        ["by October 20, 2012", "24 months", "§2.3.12(A)(6)(a)"],
        ["by October 20, 2012", "12 months", "§2.6(A)"],
    ),
    "reminder": ("2012-10-25", ["5 days overdue"], ["October 20, 2012"]),
    "dispute": (
        "2012-11-11",
        ["60%", "20% (letter received July 2, 2012)", "$1,440.00 on 2 bills", "Form 477", "§2.3.12(A)(6)(b)"],
        ["§2.6(B)", "PVU-C"],
    ),
    "audit": (
        "2012-11-15",
        ["by November 30, 2012", "§2.3.12(A)(6)(d)"],
        ["While the audit runs", "20 points or more"],
    ),
    "inadequate-records": ("2012-12-05", ["undisputed factor"], ["§2.6(D)(1)"]),
    "audit-result": (
        "2013-01-20",
        ["from the next bill", "October 1, 2013"],
        ["October 1, 2012 to March 31, 2013", "April 1, 2013", "CERTIFIED MAIL"],
    ),
    "audit-cost": (
        "2013-01-25",
        ["$1,500.00", "asked for an independent auditor"],
        ["$1,500.00", "within 30 days", "§2.6(D)(5)"],
    ),
    "claim-answer": ("2012-11-12", ["NG-1", "$2,560.00", "$6,440.00", "in dispute"], ["NG-1", "PVU-C"]),
    "agreement": ("2013-02-05", ["35%", "February 6, 2013"], ["§2.6(C)"]),
}


@pytest.mark.parametrize("tariff", [LEWIS, OHIO])
def test_pvu_notice_writes_every_kind_with_this_tariffs_own_words(new_office, tmp_path, tariff):
    office = new_office(*CASE, tariff=tariff)
    save_record(office, carrier(carrier=AWKWARD_NAME), carrier())
    assert set(SAYS) == set(NOTICE_KINDS)
    for kind, (day, *words) in SAYS.items():
        assert (
            main(
                [
                    "notice",
                    str(office.path),
                    kind,
                    "--company",
                    CO,
                    "--cic",
                    CIC,
                    "--as-of",
                    day,
                    "--out",
                    str(tmp_path / "n.pdf"),
                ]
            )
            == 0
        ), kind
        text = pdf_text(tmp_path / "n.pdf")
        assert [each for each in (AWKWARD_NAME, *words[tariff == OHIO]) if each not in text] == [], text
        assert "{" not in text and "None%" not in text and "reading R" not in text
        assert not (tariff == OHIO and kind == "audit" and "15 days" in text)


def test_south_dakotas_letters_claim_no_deadline_jump_or_audit(new_office):
    office = new_office(letter("2012-04-02", 10, "both"), letter("2012-07-02", 60, "both"), tariff=DAKOTA)
    for kind in ("verification", "dispute"):
        text = draft_notice(office, kind, CO, CIC).text
        assert "§2.3.10" in text
        assert not any(word in text for word in ("days", "audit", "points", "we dispute"))
    with pytest.raises(Refusal, match="no audits"):
        draft_notice(office, "audit", CO, CIC)


@pytest.mark.parametrize(
    "kind",
    ["audit", "audit-result", "audit-cost", "agreement", "inadequate-records", "reminder", "default", "signaling"],
)
def test_a_notice_with_nothing_behind_it_is_refused(new_office, kind):
    with pytest.raises(Refusal):
        draft_notice(new_office(letter("2012-04-02")), kind, CO, CIC)


def test_a_notice_past_the_limit_needs_a_reason(new_office):
    office = new_office(
        letter("2012-04-02"), *(event(f"2014-0{month}-01", "verification-requested") for month in (1, 2)), tariff=OHIO
    )
    with pytest.raises(Refusal, match="2 of 2"):
        draft_notice(office, "verification", CO, CIC)
    assert draft_notice(office, "verification", CO, CIC, over_limit_reason="Offered").certified


@pytest.mark.parametrize(
    "name",
    [
        "Short",
        "The Consolidated Inland and Coastal Long Distance Telecommunications Company of North America, Incorporated",
    ],
)
def test_the_address_stays_in_the_envelopes_window_and_a_long_letter_breaks_properly(new_office, name):
    office = new_office(letter("2012-04-02"))
    save_record(office, carrier(carrier=name, attention="Access Billing"), carrier())
    draft = draft_notice(office, "dispute", CO, CIC, grounds="A long story. " * 500)
    document = pypdfium2.PdfDocument(render_notice(office, draft))
    in_window = document[0].get_textpage().get_text_bounded(72, 792 - 3.25 * 72, 4.25 * 72, 792 - 2.625 * 72)
    assert in_window.split() == f"{name} Attn: Access Billing 1 Example Ave Anytown, KS 66200".split()
    last = document[len(document) - 1].get_textpage().get_text_bounded()
    assert len(document) > 1 and f"Page {len(document)}" in last and "Sincerely" in last and "We reserve all" in last


def test_the_offices_wording_logo_and_preprinted_paper(new_office):
    office = new_office(letter("2012-04-02"), address="9 Letterhead Lane")
    with pytest.raises(Refusal, match=r"no field \{facter\}"):
        save_wordings(office, {"dispute": "Re: {facter}"})
    save_wordings(office, {"dispute": "Re: {factor} from {carrier}\n\nNo. 東"})
    Image.new("RGB", (80, 40)).save(picture := io.BytesIO(), "PNG")
    logo, before = Attachment("logo.png", picture.getvalue()), office.book.companies[CO]
    save_record(office, replace(before, logo=logo.digest), before, [logo])
    draft = draft_notice(office, "dispute", CO, CIC)
    assert (
        draft.text.startswith("Re: 40% from Made-Up Long Distance") and "東" in notice_warnings(office.book, draft)[0]
    )
    assert len(PdfReader(io.BytesIO(render_notice(office, draft))).pages[0].images) == 1
    save_record(office, company(address="9 Letterhead Lane", preprinted=True), office.book.companies[CO])
    assert "Letterhead Lane" not in pdf_text(render_notice(office, draft))


def test_a_batch_reminds_only_those_who_have_not_reported(new_office):
    office = new_office(carrier(cic="0432"), letter("2014-10-02"), as_of=D("2014-10-06"))
    assert {
        kind: [each.cic for each in draft_batch(office, kind)]
        for kind in ("request", "acknowledgment", "default", "reminder")
    } == {"request": ["0432"], "acknowledgment": [CIC], "default": ["0432"], "reminder": []}


def test_certified_mail_from_the_label_to_the_case_file(new_office):
    office = new_office(*CASE[:8], as_of=D("2012-11-01"))
    draft = draft_notice(office, "dispute", CO, CIC)
    draft.article = "7000 0000 0000 0000 0000"
    with pytest.raises(Refusal, match="last digit"):
        file_notices(office, [draft])
    draft.article = ARTICLE
    (notice,) = file_notices(office, [draft])
    as_sent = office.content(notice.pdf)
    assert f"RETURN RECEIPT REQUESTED Article No. {ARTICLE}" in pdf_text(as_sent)
    mark_mailed(office, [notice], office.as_of)
    assert ARTICLE in pdf_text(mailing_list(office))
    office.move_to(AS_OF)
    assert [each.status for each in all_deadlines(office.figures) if each.kind == "return-receipt"] == ["overdue"]
    Image.new("RGB", (80, 40)).save(scan := io.BytesIO(), "JPEG")
    receipt, mailed = Attachment("card.jpg", scan.getvalue()), office.book.counterpart(notice)
    save_record(office, replace(mailed, delivered=D("2012-11-05"), receipt=receipt.digest), mailed, [receipt])
    save_record(office, carrier(carrier="Renamed Since"), carrier())
    figures = office.figures.of_account(CO, CIC)
    pdf = case_file(office, figures, figures.cases[0])
    outline = PdfReader(io.BytesIO(pdf)).outline
    assert [each.title for each in outline if not isinstance(each, list)] == [
        "Chronology",
        "Factors",
        "Calculation",
        "Notices as sent",
        "Proof of delivery",
    ]
    assert outline[-1][0].title == "Receipt for notice 1"
    assert pdf_text(as_sent) in pdf_text(pdf) and office.content(notice.pdf) == as_sent


@pytest.mark.parametrize("tariff", shipped_tariffs().values(), ids=lambda tariff: tariff.id)
def test_a_tariffs_summary_is_one_page(tariff):
    pdf = tariff_summary_pdf(tariff)
    assert len(PdfReader(io.BytesIO(pdf)).pages) == 1
    assert all(
        words in pdf_text(pdf) for words in ("The first letter is due", "= 46%", "R16", "Verification requests a year")
    )
