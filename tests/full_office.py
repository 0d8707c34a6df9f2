"""An office with a row in every table. `python -m tests.full_office` saves the current format's sample of it."""

import shutil
import tempfile
from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from pvu_desk.intake.calls.source import find_call_files
from pvu_desk.office import demo
from pvu_desk.office.call_studies import keep_study, read_calls, tally_calls
from pvu_desk.office.editing import Attachment, save_records
from pvu_desk.office.exporting import export_tables
from pvu_desk.office.issuing import void_credit
from pvu_desk.office.notices import save_wordings
from pvu_desk.office.own_tariffs import save_tariff
from pvu_desk.records.facts import BillingAccount
from pvu_desk.records.kept import Posting
from pvu_desk.store import history
from pvu_desk.store.schema import FORMATS
from tests.support import AWKWARD_NAME, CIC, CO, LEWIS, agreement, basics, bill, carrier, claim, event, letter, rate

FORMAT_SAMPLES = Path(__file__).parent / "formats"


def full_office(folder):
    office, scan = demo.build_early_years(folder), Attachment("Made-up letter.txt", b"Our PVU is 40%.")
    awkward = [
        carrier(cic="G117", carrier=AWKWARD_NAME, ban="007", attention='=HYPERLINK("x")'),
        carrier(cic="0001", carrier="'@Total", acna="#N/A", ban="'123"),
    ]
    save_records(
        office,
        "Add more",
        [
            *basics(),
            *awkward,
            agreement("fixed-pvu", "2013-01-01", pvu=Decimal("0.5")),
            letter("2012-04-02", document=scan.digest),
            bill("2012-02", billed_pvu=Decimal("0.9"), invoice="007-A"),
            BillingAccount(company=CO, cic=CIC, ban="0070D0288", no_factor=True),
            letter("2014-01-01", cic="0001", standing=True),
            rate(service="toll-free", route="Made-up end office", end=demo.LAST_DAY_OF_TABLES),
            bill("2012-03", element="Local switching", billed_voip_minutes=Decimal(46_000), end_offices=2),
            bill("2012-03", -500, bill_date="2012-06-10", service="toll-free", correction=True),
            claim("412.50", "007", withheld=Decimal(400), answer_by="2012-07-20", document=scan.digest),
            event("2012-05-01", "disputed", note='Two\nlines, "quoted"'),
            Posting(number=1, company=demo.CEDAR, cic="0901", bill_date=demo.LAST_DAY_OF_TABLES),
        ],
        [scan],
    )
    void_credit(office, 5, "-Made up")
    save_wordings(office, {"request": "Re: {account}\n\n  Please write.\n"})
    save_tariff(office, replace(office.book.tariffs[LEWIS], id="own", name="Made up"))
    files = find_call_files(demo.SAMPLE_CALLS, office.book.setting)
    keep_study(
        office, demo.CEDAR, files, tally_calls(office.book, demo.CEDAR, read_calls(files, demo.SAMPLE_IP_LINES), {}), {}
    )
    return office


if __name__ == "__main__":
    history.current_user = lambda: "made-up clerk"
    with tempfile.TemporaryDirectory() as scratch, full_office(Path(scratch)) as sample:
        export_tables(sample, FORMAT_SAMPLES / FORMATS[-1])
        shutil.copyfile(sample.path, FORMAT_SAMPLES / f"{FORMATS[-1]}.pvu")
