"""Runs every measurement and prints the tables that docs/performance.md holds.

`--quick` skips the tenfold office, and `--window` measures only the start and the stalls.
"""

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
from pvu_desk.office.demo import build_demo
from tests.benchmarks.made_up import (
    call_records,
    detailed_rows,
    irregular_office,
    office_without_bills,
    table_files,
    ten_year_office,
    usage_rows,
)

_LONGEST_STALL = 0.2
_STALLS_LISTED = 5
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
    rounds = [[run(*command)[0] for command in commands] for _ in range(runs)]
    return [median(seconds) for seconds in zip(*rounds, strict=True)]


def verdict(figure, limit):
    return "met" if figure <= limit else "**missed**"


def report(what, ours, against, limit):
    ratio = ours / against
    print(f"| {what} | {ours:.3f} s | {against:.3f} s | {ratio:.2f} | {limit:.2g} | {verdict(ratio, limit)} |")


def heading(*titles):
    print("\n|", " | ".join(titles), "| |\n|---|" + "--:|" * (len(titles) - 1) + "---|")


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
        *(median(result["seconds"] for result in side) for side in (ours, bare)),
        2,
    )
    notes.append(f"The call study peaks at {max(result['megabytes'] for result in ours):.0f} MB (limit 1,000).")


def imports(folder):
    office_without_bills(empty := folder / "no-bills.pvu")
    for what, rows, limit in (("detailed lines", detailed_rows(), 5), ("usage rows", usage_rows(), 8)):
        table_files(stem := folder / what, rows)
        bare, ours = [], {".xlsx": [], ".csv": []}
        for _ in range(3):
            bare.append(probe("bare_reading", stem.with_suffix(".xlsx"))["seconds"])
            for suffix, runs in ours.items():
                office = shutil.copy(empty, Path(tempfile.mkdtemp(dir=folder)))
                runs.append(probe("importing", office, stem.with_suffix(suffix)))
        assert ours[".xlsx"][0]["summary"] == ours[".csv"][0]["summary"], ours
        for suffix, runs in ours.items():
            seconds, peak = median(result["seconds"] for result in runs), max(result["megabytes"] for result in runs)
            report(f"Importing 200,000 {what} ({suffix}), against python-calamine", seconds, median(bare), limit)
            notes.append(f"Importing {what} ({suffix}) peaks at {peak:.0f} MB (limit 400).")


def start_up(sample, irregular, ten_years):
    measures = (
        ("First paint", probe_command("first_paint", ten_years), 1.2),
        ("Today's figures, the sample's saved file", probe_command("figures", sample), 2.2),
        ("Today's figures, the irregular office", probe_command("figures", irregular), 4.5),
        ("Today's figures, the ten-year office", probe_command("figures", ten_years), 4.5),
    )
    floors = probe_command("qt_alone"), probe_command("qt_with_sqlalchemy")
    qt, both, *timings = medians(*floors, *(command for _, command, _ in measures), runs=9)
    heading("Start", "PVU Desk", f"× Qt alone ({qt:.3f} s)", f"× Qt with SQLAlchemy ({both:.3f} s)", "At most")
    for (what, _, limit), seconds in zip(measures, timings, strict=True):
        ratio = seconds / both
        print(f"| {what} | {seconds:.3f} s | {seconds / qt:.2f} | {ratio:.2f} | {limit} | {verdict(ratio, limit)} |")


def stalls(folder, office):
    """Each run has a fresh copy, since the clicks change it."""
    runs = [probe("stalls", shutil.copy(office, tempfile.mkdtemp(dir=folder))) for _ in range(3)]
    by_click = {click: median(result[click] for result in runs) for click in runs[0]}
    heading(f"The longest stalls of {len(by_click)} clicks on the irregular office", "Stall", "At most")
    for click in sorted(by_click, key=by_click.get, reverse=True)[:_STALLS_LISTED]:
        print(
            f"| {click} | {by_click[click]:.2f} s | {_LONGEST_STALL} s | {verdict(by_click[click], _LONGEST_STALL)} |"
        )


def letters_and_workbook(folder, office):
    """Returns the seconds that saving a letter takes."""
    working, schedule = probe("working", office), probe("workbook", office, folder / "schedule.xlsx")
    bare = probe("bare_workbook", folder / "schedule.xlsx", folder / "bare.xlsx")
    report("Saving a letter, against a full re-rating", working["save"], working["rerate"], 0.1)
    report("Saving a letter, against 100 ms", working["save"], 0.1, 1)
    report("Workbook, against bare openpyxl", schedule["seconds"], bare["seconds"], 1.5)
    notes.append(
        f"The ten-year office has {schedule['lines']:,} lines. Its window peaks at {working['megabytes']:.0f} MB "
        f"(limit 400), and stalls for at most {working['stall']:.2f} s (limit {_LONGEST_STALL})."
    )
    return working["save"]


def tenfold(folder, office, seconds_to_save):
    ten_year_office(larger := folder / "tenfold.pvu", 400)
    report("Tenfold: `pvu credits`", *medians(credits(larger), credits(office), runs=3), 12)
    starts = medians(probe_command("figures", larger), probe_command("figures", office), runs=3)
    report("Tenfold: Today's figures", *starts, 12)
    # The machine's pace drifts while the larger is written, so the smaller is timed on both sides of it.
    seconds = [
        probe("workbook", path, folder / "timed.xlsx")["seconds"] for path in (office, office, larger, office, office)
    ]
    report("Tenfold: workbook", seconds.pop(2), mean(seconds), 12)
    working = probe("working", larger)
    report("Tenfold: saving a letter", working["save"], seconds_to_save, 12)
    notes.append(
        f"The tenfold office peaks at {working['megabytes']:.0f} MB, and stalls for at most {working['stall']:.2f} s."
    )


def main(folder):
    # As in any installed copy, and as the libraries on the other side of each ratio are.
    compileall.compile_dir(Path(pvu_desk.__file__).parent, quiet=1)
    with build_demo(folder) as demo:
        sample = demo.path
    irregular_office(irregular := folder / "irregular.pvu")
    ten_year_office(office := folder / "ten-years.pvu", 40)
    start_up(sample, irregular, office)
    stalls(folder, irregular)
    if "--window" in sys.argv:
        return
    heading("Measure", "PVU Desk", "Against", "Ratio", "At most")
    seconds_to_save = letters_and_workbook(folder, office)
    against_libreoffice(folder, office)
    call_study(folder, office)
    imports(folder)
    if "--quick" not in sys.argv:
        tenfold(folder, office, seconds_to_save)
    print("", *notes, sep="\n")


if __name__ == "__main__":
    notes = []
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
