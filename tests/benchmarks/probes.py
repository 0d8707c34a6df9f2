"""One measurement in a process of its own: python -m tests.benchmarks.probes NAME ARGUMENT…  It prints JSON."""

import json
import os
import sys
import time
from pathlib import Path


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def peak_megabytes():
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else ()
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), float("nan"))


def qt_with_sqlalchemy():
    import sqlalchemy  # noqa: F401

    return qt_alone()


def qt_alone():
    from PySide6.QtWidgets import QApplication, QMainWindow

    app, window = QApplication([]), QMainWindow()
    window.show()
    app.processEvents()
    return {}


def _keep_preferences_beside(path):
    from PySide6.QtCore import QSettings

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(Path(path).parent))


def _opened(path):
    from PySide6.QtWidgets import QApplication

    from pvu_desk.gui.start import open_window

    _keep_preferences_beside(path)
    window = open_window(Path(path), demo=False)
    QApplication.processEvents()
    return window


def first_paint(path):
    from pvu_desk.gui.start import show_window

    _keep_preferences_beside(path)
    assert show_window().isVisible()
    return {}


def figures(path):
    """Ends when Today shows its figures."""
    assert _opened(path).workspace.shown.money.outstanding.text()
    return {}


def working(path):
    """Visits every screen and tab, then saves letters and re-rates everything with the same screen in view."""
    from statistics import median

    from PySide6.QtWidgets import QApplication

    from pvu_desk.gui.common.screen_names import ScreenName
    from pvu_desk.office import history
    from pvu_desk.rules.dates import add_months
    from pvu_desk.rules.office_figures import OfficeFigures
    from tests.benchmarks.clicks import stall_of, visits

    main = _opened(path)
    workspace, session = main.workspace, main.workspace.session
    main.files.back_up_daily()
    stall = max(stall_of(visit) for _, visit in visits(main))
    workspace.go(ScreenName.LETTERS)
    entry = workspace.shown.entry

    def on_screen(action):
        action()
        session.figures.totals()
        QApplication.processEvents()

    def rerate():
        session.office.figures = OfficeFigures(session.book, session.as_of)
        session.changed.emit()

    saves = []
    for number in range(1, 10):
        entry.form.set(
            {"company": "Prairie", "cic": f"{number:04}", "received": add_months(session.as_of, -30, 9), "pvuc": 77}
        )
        QApplication.processEvents()
        saves.append(timed(lambda: on_screen(entry.save)))
    reratings = [timed(lambda: on_screen(rerate)) for _ in range(3)]
    for _ in saves:
        history.undo(session.office)
    return {"save": median(saves), "rerate": median(reratings), "megabytes": peak_megabytes(), "stall": stall}


def stalls(path, clock="perf_counter"):
    """Seconds for each click. On a busy machine, give “process_time” as the clock."""
    from tests.benchmarks.clicks import all_clicks, stall_of

    main = _opened(path)
    main.files.back_up_daily()
    return {name: stall_of(click, getattr(time, clock)) for name, click in all_clicks(main, Path(path).parent)}


def workbook(path, output):
    import gc
    from datetime import date

    from pvu_desk.documents.workbooks.schedule import write_schedule
    from pvu_desk.office.office import Office

    gc.disable()  # as the window does during a task
    office = Office.open(Path(path), date.today(), read_only=True)
    lines = sum(len(bill.lines) for account in office.figures.select() for bill in account.bills)
    return {"seconds": timed(lambda: write_schedule(Path(output), office.figures, all_lines=True)), "lines": lines}


def bare_workbook(source, output):
    import gc

    import openpyxl

    def write():
        bare = openpyxl.Workbook(write_only=True)
        for name, rows in cells.items():
            sheet = bare.create_sheet(name)
            for row in rows:
                sheet.append(row)
        bare.save(output)

    cells = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(source, read_only=True)}
    gc.freeze()
    return {"seconds": timed(write)}


def importing(path, table):
    """From opening the file to its control total, with the backup, the saved rows and their history."""
    import gc
    from datetime import date

    from pvu_desk.office.importing import commit_import, gather, plan_import
    from pvu_desk.office.office import Office

    gc.disable()  # as the window does during a task
    with Office.open(Path(path), date.today()) as office:
        start = time.perf_counter()
        plan = plan_import(office.book, gather(office.book, [Path(table)]), {})
        commit_import(office, plan)
        summary = plan.summary()
        return {"seconds": time.perf_counter() - start, "megabytes": peak_megabytes(), "summary": summary}


def bare_reading(table):
    import gc

    from python_calamine import CalamineWorkbook

    gc.disable()
    return {"seconds": timed(lambda: CalamineWorkbook.from_path(table).get_sheet_by_index(0).to_python())}


def calls(path, records, lines):
    from datetime import date

    import duckdb  # noqa: F401 (loaded before the clock starts, as in the bare query)

    from pvu_desk.intake.calls.source import find_call_files
    from pvu_desk.office.call_studies import read_calls, tally_calls
    from pvu_desk.office.office import Office

    book, start = Office.open(Path(path), date.today(), read_only=True).book, time.perf_counter()
    tally = tally_calls(book, "Cedar", read_calls(find_call_files(Path(records), book.setting), Path(lines)), {})
    names = ("calls", "intrastate_minutes", "ip_minutes", "unknown_minutes", "unsignaled_calls")
    return {
        "seconds": time.perf_counter() - start,
        "megabytes": peak_megabytes(),
        "totals": [sum(getattr(total, name) for total in tally.totals) for name in names],
    }


def bare_calls(records, lines):
    """The same totals from a file that is known to be clean."""
    import duckdb

    from pvu_desk.resources import RESOURCES

    rows = [line.split() for line in (RESOURCES / "area-codes.txt").read_text("utf-8").splitlines() if line[0] != "#"]
    codes = ", ".join(f"({code}, {place})" for place, (_, *codes) in enumerate(rows) for code in codes)
    start = time.perf_counter()
    groups = duckdb.execute(
        f"""
        WITH places(code, place) AS (VALUES {codes})
        SELECT count(*), ceil(sum(seconds) FILTER (a.place = b.place) / 60),
            ceil(sum(seconds) FILTER (a.place = b.place AND number IS NOT NULL) / 60),
            ceil(sum(seconds) FILTER (a.place IS NULL OR b.place IS NULL) / 60),
            count(*) FILTER (direction = 'terminating' AND calling IS NULL)
        FROM read_csv($records)
        LEFT JOIN places a ON a.code = calling // 10000000 LEFT JOIN places b ON b.code = called // 10000000
        LEFT JOIN (SELECT number, "from" AS first, coalesce("to"::DATE, DATE '9999-12-31') AS last
            FROM read_csv($lines))
            ON number = CASE WHEN direction = 'terminating' THEN called ELSE calling END AND date BETWEEN first AND last
        GROUP BY cic, direction, last_day(date)""",
        {"records": records, "lines": lines},
    ).fetchall()
    return {
        "seconds": time.perf_counter() - start,
        "totals": [int(sum(value or 0 for value in column)) for column in zip(*groups, strict=True)],
    }


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])), flush=True)
    os._exit(0)  # taking the process down is not part of any measurement
