"""`pvu import` and `pvu export`."""

from argparse import Namespace

from pvu_desk.cli.console import open_office, tell
from pvu_desk.display import counted, listed
from pvu_desk.intake.tables.questions import QUESTIONS
from pvu_desk.office.clawbacks import clawback_warning
from pvu_desk.office.exporting import export_tables
from pvu_desk.office.importing import commit_import, gather, plan_import
from pvu_desk.office.office import Office
from pvu_desk.problems import Problem, Refusal
from pvu_desk.rules.checks.listing import money_findings


def import_tables(arguments: Namespace) -> None:
    answers = dict(arguments.answer)
    for name, choice in answers.items():
        if name not in QUESTIONS or choice not in QUESTIONS[name].choices:
            raise Refusal(f"--answer {name}={choice} is not understood. See pvu import --help.")
    with (
        open_office(arguments, write=True)
        if arguments.file.exists()
        else Office.new(arguments.file, arguments.as_of) as office
    ):
        # Messages name a column in plain words, so those serve too.
        given = {name.lower().replace(" ", "_"): text for name, text in arguments.set}
        plan = plan_import(office.book, gather(office.book, arguments.paths, arguments.table, given), answers)
        if plan.problems:
            hints = [
                Problem(
                    f"{QUESTIONS[name].text} To go on, add "
                    + listed([f"--answer {name}={choice}" for choice in QUESTIONS[name].choices], "or")
                    + "."
                )
                for name in plan.questions
                if name not in answers
            ]
            raise Refusal([*plan.problems, *hints, Problem("Nothing was imported.")])
        is_new = not office.exists
        clawback = clawback_warning(office, plan.changes)
        warning = commit_import(office, plan)
        print("\n".join(plan.summary()) or "The files hold no rows.")
        tell(
            *plan.notes,
            *plan.left_out(),
            *(f"Warning: {problem}" for problem in plan.warnings),
            clawback and f"Warning: {clawback}",
            warning,
            is_new and office.location_warning,
        )
        del plan  # the rows of a long file make room for their figures
        tell(*(f"Warning: {finding}" for finding in money_findings(office.figures)))


def export(arguments: Namespace) -> None:
    with open_office(arguments) as office:
        print(f"Wrote {counted(export_tables(office, arguments.folder), 'record')} to {arguments.folder}.")
