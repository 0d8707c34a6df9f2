"""Seeded, made-up data: a ten-year office, an irregular one, tables to import, and a file of call records."""

import csv
import random
from datetime import date
from decimal import Decimal
from itertools import islice, product

from pvu_desk.office.editing import save_records
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.office import Office
from pvu_desk.records.book import Book
from pvu_desk.records.facts import Carrier, Company, Event, Letter, Pvut, Rate, Usage
from pvu_desk.rules.credits.balances import Period
from pvu_desk.rules.dates import DAY, add_months, month_end, quarter_start
from pvu_desk.rules.office_figures import OfficeFigures

COMPANIES = {"Cedar": ("wa-mcdaniel", "factor", "originating"), "Prairie": ("sd-access", "call-detail", "both")}
ELEMENTS = {"Switching": "minute", "Common line": "minute", "Transport": "minute-mile", "Surcharge": "100 minutes"}
MONTHS = 120


def ten_year_office(path, carriers):
    """Every carrier is billed for every month and element."""
    chance, months = random.Random(1), _months(MONTHS)
    records = _records_without_bills(chance, carriers, months)
    for figures in OfficeFigures(Book.of(records), date.today()).select():
        records += _bills(chance, figures, months, ELEMENTS)
    with Office.new(path, date.today()) as office:
        save_records(office, "Made up", records)


def irregular_office(path):
    """Five years of 12 carriers, each with its own first month and elements. All but the last year is credited."""
    chance, months = random.Random(4), _months(60)
    records = _records_without_bills(chance, 12, months)
    for figures in OfficeFigures(Book.of(records), date.today()).select():
        elements = chance.sample(list(ELEMENTS), chance.randint(2, len(ELEMENTS)))
        records += _bills(chance, figures, months[chance.randrange(24) :], elements)
    with Office.new(path, date.today()) as office:
        save_records(office, "Made up", records)
        issue_credits(office, list(office.figures.accounts), Period(end=quarter_start(date.today(), -4) - DAY))


def _months(count):
    """The first day of each. The last one's bill went out last month."""
    return [add_months(date.today(), month - count - 1, 1) for month in range(count)]


def _records_without_bills(chance, carriers, months):
    cics = [f"{number:04}" for number in range(1, carriers + 1)]
    records = [Carrier(cic=cic, carrier=f"Made-up carrier {cic}") for cic in cics]
    for name, (tariff, method, direction) in COMPANIES.items():
        records.append(Company(company=name, tariff=tariff, method=method, bill_day=1))
        for year, start in enumerate(months[::12]):
            records.append(Pvut(company=name, direction="both", start=start, pvut=10 + year))
            records += [
                Rate(
                    company=name,
                    direction="both",
                    element=element,
                    unit=unit,
                    start=start,
                    miles=Decimal(14),
                    intrastate=Decimal(chance.randint(30_000, 45_000)) / 10**6,
                    interstate=Decimal("0.018375"),
                )
                for element, unit in ELEMENTS.items()
            ]
        for cic in cics:
            records += _correspondence(chance, {"company": name, "cic": cic, "direction": direction}, months)
    return records


def _correspondence(chance, account, months):
    """Each carrier writes twice a year, and one in ten has a case open."""
    factor = chance.randint(10, 50)
    for month in months[::6]:
        received = quarter_start(month).replace(day=8)
        yield Letter(**account, received=received, pvuc=factor + chance.randint(0, 5), basis="Form 477", support=True)
    if account["cic"].endswith("0"):
        step = "verification-requested" if account["direction"] == "both" else "disputed"
        yield Event(**account, date=months[-1], event=step)


def _bills(chance, figures, months, elements):
    """A row for each element. The PVU is right, except that one carrier in four is always half a year behind."""
    company, cic = figures.account.key
    size, behind = chance.randint(5_000, 400_000), 0 if int(cic) % 4 else 6
    for start, direction in product(months, ("terminating", "originating")):
        minutes = int(size * chance.uniform(0.9, 1.1))
        pvu = figures.factor_on(direction, add_months(start, 1 - behind)).pvu or 0
        for element in elements:
            own = minutes * 3 // 5 if element == "Transport" else minutes
            ip = own // 20 if COMPANIES[company][1] == "call-detail" else 0
            yield Usage(
                company=company,
                cic=cic,
                direction=direction,
                bill_date=add_months(start, 1),
                start=start,
                end=month_end(start),
                element=element,
                intrastate_minutes=Decimal(own),
                ip_minutes=Decimal(ip) if ip else None,
                billed_voip_minutes=Decimal(ip + round((own - ip) * pvu / 100)),
                end_offices=2,
            )


def office_without_bills(path, carriers=400):
    records = [Carrier(cic=f"{cic:04}", carrier=f"Made-up carrier {cic:04}") for cic in range(1, carriers + 1)]
    records += [
        Company(company=name, tariff=tariff, method="factor", bill_day=1) for name, (tariff, *_) in COMPANIES.items()
    ]
    with Office.new(path, date.today()) as office:
        save_records(office, "Made up", records)


def _periods(months):
    """Each bill's date, and its first and last day."""
    return [(add_months(start, 1), start, month_end(start)) for start in _months(months)]


def usage_rows():
    """Our own table: every row is a bill of its own."""
    chance = random.Random(2)
    yield ["company", "cic", "direction", "bill_date", "from", "to", "intrastate_minutes"]
    for dates, name, cic, direction in product(_periods(125), COMPANIES, range(1, 401), ("terminating", "originating")):
        yield [name, f"{cic:04}", direction, *dates, chance.randint(5_000, 400_000)]


def detailed_rows():
    """A billing system's lines: by end office, element and jurisdiction, with their rates and amounts."""
    chance = random.Random(3)
    rates = {"Local Switching": 35250, "Carrier Common Line": 10500, "Tandem Switching": 4200, "Transport Term": 900}
    yield (
        "Bill Date,Usage From,Usage Thru,BAN,CIC,Carrier Name,End Office,Direction,Company,Rate Element,Jurisdiction,"
        "MOU,Rate,Amount"
    ).split(",")
    offices, directions = ("ANTWWAXADS0", "OTHRWAXARS1"), ("Terminating", "Originating")
    for dates, cic, office, direction in product(_periods(MONTHS), range(1, 36), offices, directions):
        minutes = {kind: chance.randint(500, 90_000) for kind in ("Intrastate", "Intrastate VoIP", "Interstate")}
        bill = [*dates, f"9912D{cic:04}", f"{cic:04}", f"Made-up carrier {cic:04}", office, direction, "Cedar"]
        for element, kind in product(rates, minutes):
            rate = Decimal(rates[element] // (1 if kind == "Intrastate" else 2)) / 10**6
            yield [*bill, element, kind, minutes[kind], rate, round(minutes[kind] * rate, 2)]


def table_files(stem, rows, count=200_000):
    """The same rows as a workbook and as CSV."""
    import openpyxl

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Bills")
    with stem.with_suffix(".csv").open("w", newline="") as file:
        writer = csv.writer(file)
        for row in islice(rows, count + 1):
            sheet.append(row)
            writer.writerow(f"{cell:%m/%d/%Y}" if isinstance(cell, date) else cell for cell in row)
    workbook.save(stem.with_suffix(".xlsx"))


def call_records(calls, lines, count):
    """A quarter's calls for 40 carriers, and 2,000 IP lines among 10,000."""
    import duckdb

    lines.write_text("number,from,to\n" + "".join(f"360555{line:04},2014-01-01,\n" for line in range(2000)))
    duckdb.execute(f"""
        COPY (
            SELECT DATE '2014-07-01' + (hash(i) % 92)::INTEGER AS date,
                lpad((1 + hash(i, 1) % 40)::VARCHAR, 4, '0') AS cic,
                CASE WHEN i % 2 = 0 THEN 'terminating' ELSE 'originating' END AS direction,
                CASE WHEN i % 2 = 1 THEN ours WHEN i % 100 > 0 THEN theirs END AS calling,
                CASE WHEN i % 2 = 0 THEN ours ELSE theirs END AS called, hash(i, 2) % 900 AS seconds
            FROM (SELECT i, 3605550000 + hash(i, 3) % 10000 AS ours,
                [206, 509, 253, 212, 503, 800][1 + (hash(i, 4) % 6)::INTEGER] * 10000000::BIGINT
                    + 5550000 + hash(i, 5) % 10000 AS theirs
                FROM range({count}) AS numbers(i))
        ) TO '{calls.as_posix()}' (HEADER)""")
