import csv
import json
import subprocess
import sys
from collections import defaultdict
from decimal import Decimal

import pytest

from pvu_desk.cli import reports
from pvu_desk.cli.main import main
from pvu_desk.office.demo import SAMPLE_CALLS, SAMPLE_IP_LINES
from tests.support import CASES, CIC, about, event, letter, pdf_text

AS_OF = "--as-of", "2014-12-31"


@pytest.fixture
def pvu(capsys, tmp_path):
    def run(command, *arguments, status=0, file="office.pvu"):
        assert main([command, str(tmp_path / file), *map(str, arguments)]) == status, capsys.readouterr().err
        output = capsys.readouterr()
        return output.err if status else json.loads(output.out) if "--json" in arguments else output.out

    return run


def expected(case, name):
    with (CASES / case / f"expected-{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("case", ["printed-examples", "windows", "audits", "audit-turns"])
def test_each_case_matches_to_the_cent(pvu, case):
    pvu("import", CASES / case / "office")
    report, credits, pvus = pvu("credits", *AS_OF, "--json"), defaultdict(Decimal), defaultdict(dict)
    for line in report["lines"]:
        key = line["company"], line["cic"], line["direction"], line["bill_date"]
        credits[key] += Decimal(line["credit"])
        pvus[key][line["pvu"] or "none"] = True
    assert {key: (f"{credit:.2f}", " then ".join(pvus[key])) for key, credit in credits.items()} == {
        tuple(row.values())[:4]: (row["credit"], row["pvu"]) for row in expected(case, "bills")
    }
    assert Decimal(report["total"]) == Decimal(report["outstanding"]) == sum(credits.values())
    letters = [
        [
            *(str(each[name]) for name in ("company", "cic", "direction", "received", "pvuc", "status")),
            "yes" * ("jump" in each["flags"]),
        ]
        for each in pvu("letters", *AS_OF, "--json")
    ]
    assert sorted(letters) == sorted(list(row.values()) for row in expected(case, "letters"))


def test_the_journal_is_written_by_its_suffix_with_a_warning_about_names(pvu, tmp_path, capsys):
    pvu("import", CASES / "audits" / "office")
    company = "--company", pvu("letters", *AS_OF, "--json")[0]["company"]
    assert "No credit was issued" in pvu("journal", *company, "--out", tmp_path / "j.csv", status=1)
    pvu("issue", *AS_OF)
    assert ".iif" in pvu("journal", *company, "--out", tmp_path / "j.xlsx", status=1)
    assert main(["journal", str(tmp_path / "office.pvu"), *company, "--out", str(tmp_path / "j.IIF")]) == 0
    assert "named exactly" in capsys.readouterr().err and (tmp_path / "j.IIF").read_bytes().startswith(b"!TRNS")


def test_the_other_commands_on_one_office(pvu, tmp_path):
    pvu("import", CASES / "audits" / "office")
    assert "168 already on file" in pvu("import", CASES / "audits" / "office")
    assert {"first-letter", "quarterly-update", "audit-answer"} <= {
        each["kind"] for each in pvu("deadlines", *AS_OF, "--json", "--ics", tmp_path / "d.ics")
    }
    total = pvu("credits", *AS_OF, "--json")["total"]
    assert f"${Decimal(total):,}" in pvu("credits", *AS_OF, "--xlsx", tmp_path / "s.xlsx")
    assert about(tmp_path / "s.xlsx")["Total credit due"] == float(total)
    before = (tmp_path / "office.pvu").read_bytes()
    pvu("notice", "dispute", "--company", "alder telephone", "--cic", "901", *AS_OF, "--out", tmp_path / "n.pdf")
    assert "rose 41 points" in pdf_text(tmp_path / "n.pdf")
    assert "is sound" in pvu("check")
    assert (
        sum(
            each["calls"]
            for each in pvu(
                "calls", SAMPLE_CALLS, "--company", "Alder Telephone", "--ip-lines", SAMPLE_IP_LINES, "--json"
            )
        )
        == 400
    )
    assert (tmp_path / "office.pvu").read_bytes() == before
    pvu("issue", *AS_OF)
    assert "nothing to issue" in pvu("issue", *AS_OF)
    assert "after the as-of date" in pvu("issue", "--as-of", "2013-01-01", status=1)
    pvu("export", tmp_path / "out")
    pvu("import", tmp_path / "out", file="copy.pvu")
    report = pvu("credits", *AS_OF, "--json", file="copy.pvu")
    assert (report["issued"], report["outstanding"]) == (total, "0.00")


def test_all_problems_are_named_at_once_and_no_file_is_made(pvu, tmp_path):
    (tmp_path / "letters.csv").write_text(
        "company,cic,direction,received,pvuc\n"
        + "".join(
            f"Cedar Telephone,{rest}\n"
            for rest in (
                "0901,terminating,2012-07-02,140",
                "0901,terminating,2012-10-02,12.5",
                "0999,terminating,2012-07-02,10",
            )
        )
    )
    (tmp_path / "usage.csv").write_text(
        "company,cic,direction,bill_date,from,to,intrastate_minutes,ip_minutes\n"
        + "".join(
            f"Cedar Telephone,0901,terminating,2012-06-10,{rest}\n"
            for rest in ("2012-05-31,2012-05-01,10,", "2012-02-20,2012-03-19,10,", "2012-04-01,2012-04-30,10,11")
        )
    )
    message = pvu(
        "import", CASES / "printed-examples" / "office", tmp_path / "letters.csv", tmp_path / "usage.csv", status=1
    )
    for words in (
        "letters.csv, row 2, column pvuc: 140 is not a percentage",
        "row 3, column pvuc: 12.5 is not a whole",
        "row 4, column cic: Unknown carrier",
        "usage.csv, row 2, column to: The period ends",
        "row 3, column from: Its period overlaps",
        "row 4, column ip_minutes: 11 IP minutes are more",
    ):
        assert words in message
    assert not (tmp_path / "office.pvu").exists()


@pytest.mark.parametrize("content", [b"", b"company,cic\n" * 50])
@pytest.mark.parametrize("command", [["credits"], ["check"], ["issue"], ["import", CASES / "windows" / "office"]])
def test_a_file_that_is_not_an_office_is_refused_untouched(pvu, tmp_path, content, command):
    (tmp_path / "office.pvu").write_bytes(content)
    assert "not a PVU Desk office file" in pvu(*command, status=1)
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("office.pvu", content)]


def test_an_output_never_replaces_the_office_file(pvu, tmp_path):
    pvu("import", CASES / "printed-examples" / "office")
    assert "must not be written over" in pvu("credits", "--xlsx", tmp_path / "office.pvu", status=1)


def test_an_unexpected_error_is_logged_and_told_plainly(pvu, tmp_path, monkeypatch):
    monkeypatch.setattr(reports, "letters", lambda _: 1 / 0)
    assert "Traceback" not in pvu("letters", status=3)
    assert "ZeroDivisionError" in (tmp_path / "log" / "errors.log").read_text()


def test_credits_loads_neither_qt_nor_the_heavy_libraries(pvu, tmp_path):
    pvu("import", CASES / "printed-examples" / "office")
    script = "import sys; from pvu_desk.cli.main import main; main(['credits', sys.argv[1]]); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script, tmp_path / "office.pvu"], text=True).split())
    assert "sqlalchemy" in loaded
    assert not loaded & {"PySide6", "duckdb", "alembic", "openpyxl", "reportlab"}


def test_a_dispute_contests_the_last_letter_even_if_refused_unless_another_is_named(pvu, new_office, tmp_path):
    refused = letter("2012-10-02", 55)
    audit = (
        event("2012-05-01", "disputed"),
        event("2012-05-10", "audit-opened"),
        event("2012-06-01", "audit-completed", 30),
    )
    new_office(letter("2012-04-02"), *audit, refused).close()
    out = tmp_path / "dispute.pdf"
    dispute = "notice", "dispute", "--cic", CIC, "--as-of", "2012-10-20", "--out", out
    pvu(*dispute)
    assert "55% in your letter" in " ".join(pdf_text(out.read_bytes()).split())
    pvu(*dispute, "--contests", "2012-04-02")
    assert "40% in your letter" in " ".join(pdf_text(out.read_bytes()).split())
    assert "No accepted letter" in pvu(*dispute, "--contests", "2012-04-03", status=1)


def test_read_gives_what_the_window_would_propose(pvu, new_office, tmp_path):
    new_office().close()
    (path := tmp_path / "letter.txt").write_text("April 2, 2012\nCIC 288\nOur terminating PVU is 40% and PIU 61.5%.")
    (proposed,) = pvu("read", path, "--json")
    assert list(proposed.values()) == ["Cedar Telephone", CIC, "terminating", 40, "61.5", "2012-04-02", None]
    assert "no such file" in pvu("read", tmp_path / "absent.pdf", status=1)
