"""The arguments of `pvu`, and how it ends."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from pvu_desk import __version__
from pvu_desk.crash_log import log_unexpected
from pvu_desk.intake.calls.durations import DurationUnit
from pvu_desk.intake.tables.questions import QUESTIONS
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import LETTER_DIRECTIONS, MINUTE_DIRECTIONS
from pvu_desk.records.kept import NOTICE_KINDS
from pvu_desk.records.tables import TABLES
from pvu_desk.records.values import BadValue, parse_date

_MOST_PROBLEMS = 500


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows console may lack a character of a name
    arguments = _parser().parse_args(argv)
    try:
        _run(arguments)
        sys.stdout.flush()
    except Refusal as refusal:
        for problem in refusal.problems[:_MOST_PROBLEMS]:
            print(problem, file=sys.stderr)
        if len(refusal.problems) > _MOST_PROBLEMS:
            print(f"…and {len(refusal.problems) - _MOST_PROBLEMS:,} more problems.", file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        print("Stopped. An action that had not finished was not saved.", file=sys.stderr)
        return 130
    except Exception as error:
        print(log_unexpected(error), file=sys.stderr)
        return 3
    return 0


def _run(arguments: argparse.Namespace) -> None:
    """Loads only the module that the command needs, to keep the start quick."""
    command = arguments.command
    if command in ("import", "export"):
        from pvu_desk.cli import tables

        handlers = {"import": tables.import_tables, "export": tables.export}
    elif command == "calls":
        from pvu_desk.cli.calls import calls

        handlers = {"calls": calls}
    elif command in ("notice", "issue", "summary"):
        from pvu_desk.cli import actions

        handlers = {"notice": actions.notice, "issue": actions.issue, "summary": actions.summary}
    elif command == "read":
        from pvu_desk.cli import reading

        handlers = {"read": reading.read}
    else:
        from pvu_desk.cli import reports

        handlers = {
            "letters": reports.letters,
            "deadlines": reports.deadlines,
            "credits": reports.credits,
            "claims": reports.claims,
            "journal": reports.journal,
            "check": reports.check,
        }
    handlers[command](arguments)


def _date(text: str) -> date:
    try:
        return parse_date(text)
    except BadValue as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _pair(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"“{text}” needs the form NAME=VALUE.")
    return name.strip(), value.strip()


def _parser() -> argparse.ArgumentParser:
    # No abbreviated options: a later release could make one ambiguous and break a script.
    parser = argparse.ArgumentParser(
        prog="pvu", description="PVU Desk for scripts and support. `pvu-desk` opens the window.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"PVU Desk {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, about: str, *options: Callable[[argparse.ArgumentParser], None]) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(command=name, as_of=date.today())
        sub.add_argument("file", type=Path, metavar="FILE", help="the office file (*.pvu)")
        for add in options:
            add(sub)
        return sub

    command("import", "load files, or a folder of them, all or nothing", _import_options)
    export = command("export", "write every record as tables that import back")
    export.add_argument("folder", type=Path, metavar="FOLDER")
    command("letters", "each letter's status", _as_of, _json, _account)
    deadlines = command("deadlines", "every deadline and its status", _as_of, _json, _account)
    deadlines.add_argument("--ics", type=Path, metavar="OUT", help="write a calendar for Outlook")
    credits = command("credits", "credits due, issued and outstanding", _as_of, _json, _account, _period)
    credits.add_argument("--xlsx", type=Path, metavar="OUT", help="write the credit schedule")
    credits.add_argument("--all-lines", action="store_true", help="list lines with no difference in the schedule too")
    command("claims", "what each carrier's claim is granted, and what is still owed", _as_of, _json, _account)
    command("notice", "write a letter dated as-of, changing nothing on file", _as_of, _account, _notice_options)
    command("issue", "issue all outstanding credits", _as_of, _account, _period)
    command("summary", "write one page on where things stand", _as_of, _summary_options)
    command("journal", "write issued credits as journal entries", _journal_options)
    command("calls", "study call records against the company's IP lines", _json, _call_options)
    read = command("read", "what the window would propose from a letter's file", _json)
    read.add_argument("letter", type=Path, metavar="LETTER")
    command("check", "verify the file and list problems in its records", _as_of)
    return parser


def _as_of(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--as-of", type=_date, default=date.today(), metavar="D", help="default: today")


def _json(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--json", action="store_true", help="print JSON")


def _account(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--company", default="", metavar="NAME")
    sub.add_argument("--cic", default="")


def _period(sub: argparse.ArgumentParser, of: str = "bill date") -> None:
    sub.add_argument("--from", dest="start", type=_date, default=date.min, metavar="D", help=f"the first {of}")
    sub.add_argument("--to", dest="end", type=_date, default=date.max, metavar="D", help=f"the last {of}")


def _import_options(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("paths", type=Path, nargs="+", metavar="PATH")
    sub.add_argument("--table", choices=TABLES, default="", metavar="NAME")
    sub.add_argument(
        "--set",
        type=_pair,
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="a value for a column that the files lack",
    )
    sub.add_argument(
        "--answer",
        type=_pair,
        action="append",
        default=[],
        metavar="QUESTION=CHOICE",
        help="; ".join(f"{name}={'|'.join(question.choices)}" for name, question in QUESTIONS.items()),
    )


def _notice_options(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("kind", choices=NOTICE_KINDS, metavar="KIND", help=", ".join(NOTICE_KINDS))
    sub.add_argument("--direction", choices=LETTER_DIRECTIONS, default="", metavar="DIRECTION")
    sub.add_argument("--out", type=Path, required=True, metavar="PDF")
    sub.add_argument("--contests", type=_date, metavar="DATE", help="the letter to dispute, by the day it was received")
    sub.add_argument("--grounds", default="", metavar="TEXT", help="a further ground for a dispute")
    sub.add_argument("--reason", default="", metavar="TEXT", help="why a notice goes past the yearly limit")
    sub.add_argument("--claim", default="", metavar="REFERENCE", help="the claim to answer")
    sub.add_argument("--amount", default="", help="an audit's cost, if it is not on file")
    sub.add_argument("--article", default="", metavar="NUMBER", help="the certified mail number")


def _summary_options(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--company", default="", metavar="NAME")
    sub.add_argument("--out", type=Path, required=True, metavar="PDF")


def _journal_options(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--company", default="", metavar="NAME")
    sub.add_argument(
        "--out", type=Path, required=True, metavar="OUT", help="a .csv file, or .iif for QuickBooks Desktop"
    )
    sub.add_argument("--quickbooks-online", action="store_true", help="write the CSV for QuickBooks Online")
    _period(sub, "date of issue")
    sub.add_argument(
        "--accrue", type=_date, metavar="D", help="add the accrual and its reversal for this day's quarter"
    )


def _call_options(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("calls", type=Path, metavar="CALLS")
    sub.add_argument("--company", default="", metavar="NAME")
    sub.add_argument("--ip-lines", type=Path, required=True, metavar="LINES")
    sub.add_argument(
        "--trunk",
        type=_pair,
        action="append",
        default=[],
        metavar="GROUP=CIC",
        help="a trunk group that stands for a carrier",
    )
    sub.add_argument("--day-first", action="store_true", help="dates are written like 15/04/2014")
    sub.add_argument(
        "--duration", choices=[unit.value for unit in DurationUnit], help="the unit, where the file does not settle it"
    )
    sub.add_argument("--cic", default="", help="the carrier, for records that name none")
    sub.add_argument(
        "--direction", choices=list(map(str, MINUTE_DIRECTIONS)), default="", help="for records that have none"
    )
    sub.add_argument("--columns", default="", metavar="NAME,...", help="what each column is, in order; - skips one")
    for option, form, meaning in (
        ("--position", "FIELD=FIRST-LAST", "where a field of fixed-width records stands"),
        ("--area-code", "CODE=STATE", "the state of an area code that is not known"),
    ):
        sub.add_argument(option, type=_pair, action="append", default=[], metavar=form, help=meaning)
