"""Runs every measurement and prints the table that docs/performance.md holds. `--quick` skips the tenfold office."""

import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median

import pvu_desk
from tests.benchmarks.made_up import (
    call_records,
    detailed_rows,
    office_without_bills,
    table_files,
    ten_year_office,
    usage_rows,
)

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"""


def run(*command):
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"})
    if done.returncode:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start, done.stdout


def probe_command(*arguments):
    return sys.executable, "-m", "tests.benchmarks.probes", *arguments


def probe(*arguments):
    return json.loads(run(*probe_command(*arguments))[1])


def medians(*commands, runs=5):
    """Taken in turn, so that a busy moment falls on all of them alike."""
    return [
        median(each) for each in zip(*([run(*command)[0] for command in commands] for _ in range(runs)), strict=True)
    ]


def report(what, ours, against, limit):
    verdict = "met" if ours / against <= limit else "**missed**"
    print(f"| {what} | {ours:.3f} s | {against:.3f} s | {ours / against:.2f} | {limit:.2g} | {verdict} |", flush=True)


def credits(office):
    return sys.executable, "-m", "pvu_desk.cli", "credits", office


def against_libreoffice(folder, office):
    if not shutil.which("soffice"):
        print("| `pvu credits` against LibreOffice | not measured: LibreOffice is not installed | | | | |")
        return
    (settings := folder / "profile" / "user").mkdir(parents=True)
    (settings / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    recalculate = (
        "soffice",
        f"-env:UserInstallation={settings.parent.as_uri()}",
        "--headless",
        "--convert-to",
        "csv",
        "--outdir",
        folder,
        folder / "schedule.xlsx",
    )
    report("`pvu credits`, against LibreOffice recalculating", *medians(credits(office), recalculate, runs=3), 1 / 3)
    about = (folder / "schedule.csv").read_text(errors="replace")
    notes.append(f"LibreOffice's check cells: {about.count(',OK')} of {about.count('Check: ')} OK.")


def call_study(folder, office):
    files = folder / "calls.csv", folder / "lines.csv"
    call_records(*files, 5_000_000)
    ours, bare = zip(*((probe("calls", office, *files), probe("bare_calls", *files)) for _ in range(3)), strict=True)
    assert ours[0]["totals"] == bare[0]["totals"], (ours, bare)
    report(
        "5 million calls, against a bare DuckDB query",
        *(median(each["seconds"] for each in side) for side in (ours, bare)),
        2,
    )
    notes.append(f"The call study peaks at {max(each['megabytes'] for each in ours):.0f} MB (limit 1,000).")


def imports(folder):
    office_without_bills(empty := folder / "no-bills.pvu")
    for what, rows in (("detailed lines", detailed_rows()), ("usage rows", usage_rows())):
        table_files(stem := folder / what, rows)
        bare, ours = [], {".xlsx": [], ".csv": []}
        for _ in range(3):
            bare.append(probe("bare_reading", stem.with_suffix(".xlsx"))["seconds"])
            for suffix, runs in ours.items():
                office = shutil.copy(empty, Path(tempfile.mkdtemp(dir=folder)))
                runs.append(probe("importing", office, stem.with_suffix(suffix)))
        assert ours[".xlsx"][0]["summary"] == ours[".csv"][0]["summary"], ours
        for suffix, runs in ours.items():
            seconds, peak = median(each["seconds"] for each in runs), max(each["megabytes"] for each in runs)
            report(f"Importing 200,000 {what} ({suffix}), against python-calamine", seconds, median(bare), 5)
            notes.append(f"Importing {what} ({suffix}) peaks at {peak:.0f} MB (limit 400).")


def start_up(office, bills):
    ready, filled, bare = medians(
        probe_command("window", office), probe_command("figures", office), probe_command("bare_window"), runs=9
    )
    report(f"Window ready for input ({bills} bills), against a bare one", ready, bare, 1.6)
    report(f"Today's figures ({bills} bills), against a bare window", filled, bare, 2.2)


def main(folder):
    # As in any installed copy, and as the libraries on the other side of each ratio are.
    compileall.compile_dir(Path(pvu_desk.__file__).parent, quiet=1)
    office, tenfold = folder / "ten-years.pvu", folder / "tenfold.pvu"
    ten_year_office(office, 40)
    print("| Measure | PVU Desk | Against | Ratio | At most | |\n|---|--:|--:|--:|--:|---|")
    start_up(office, "detailed")
    ten_year_office(plain := folder / "plain.pvu", 40, detailed=False)
    start_up(plain, "plain")
    working, schedule = probe("working", office), probe("workbook", office, folder / "schedule.xlsx")
    report("Saving a letter, against a full re-rating", working["save"], working["rerate"], 0.1)
    report("Saving a letter, against 100 ms", working["save"], 0.1, 1)
    report(
        "Workbook, against bare openpyxl",
        schedule["seconds"],
        probe("bare_workbook", folder / "schedule.xlsx", folder / "bare.xlsx")["seconds"],
        1.5,
    )
    against_libreoffice(folder, office)
    call_study(folder, office)
    imports(folder)
    notes.append(
        f"The ten-year office has {schedule['lines']:,} lines. Its window peaks at {working['megabytes']:.0f} MB "
        f"(limit 400), and is deaf to input for at most {working['stall']:.2f} s."
    )
    if "--quick" not in sys.argv:
        ten_year_office(tenfold, 400)
        report("Tenfold: `pvu credits`", *medians(credits(tenfold), credits(office), runs=3), 12)
        report(
            "Tenfold: Today's figures",
            *medians(probe_command("figures", tenfold), probe_command("figures", office), runs=3),
            12,
        )
        # The machine's pace drifts while the larger is written, so the smaller is timed on both sides of it.
        seconds = [
            probe("workbook", each, folder / "timed.xlsx")["seconds"]
            for each in (office, office, tenfold, office, office)
        ]
        report("Tenfold: workbook", seconds.pop(2), mean(seconds), 12)
        larger = probe("working", tenfold)
        report("Tenfold: saving a letter", larger["save"], working["save"], 12)
        notes.append(
            f"The tenfold office peaks at {larger['megabytes']:.0f} MB, and is deaf for at most "
            f"{larger['stall']:.2f} s."
        )
    print("", *notes, sep="\n")


if __name__ == "__main__":
    notes = []
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
