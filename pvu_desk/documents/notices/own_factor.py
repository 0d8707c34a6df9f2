"""The facts of the notice of our own factor, which also answers a carrier that asks for its basis."""

from pvu_desk.display import long_date, month_name, number, percent
from pvu_desk.documents.notices.subject import ENCLOSURE, Facts, Subject, cited, figure_table
from pvu_desk.problems import Refusal
from pvu_desk.records.facts import Pvut
from pvu_desk.records.kept import StudyTotal
from pvu_desk.rules.checks.own_factor import own_factor_doubts
from pvu_desk.rules.disputes.cases import Case, Verification
from pvu_desk.rules.factors.pvut_start import factor_start
from pvu_desk.vocabulary import Direction, Side


def pvut_facts(subject: Subject) -> Facts:
    terms, figures, account = subject.terms, subject.figures, subject.figures.account
    factor = subject.factor_for(figures.next_bill_date)
    if not terms.directions[account.tariff.factor_direction(subject.direction)].factor:
        raise Refusal(f"The tariff has no {subject.direction} factor on that date.")
    case, request = _request_to_answer(subject)
    source = case.contested if case and case.contested else factor.pvut_source
    if source is None or not factor.uses_pvut:
        raise Refusal(f"No {terms.pvut_name} is in force for this carrier's next bill. Enter one under Company.")
    rows = [*account.own(Pvut), *account.company_wide(Pvut)]
    serving = [
        row for row in rows if subject.direction in (row.direction, Direction.BOTH) or row.direction == Direction.BOTH
    ]
    # An agreed or audited figure has no row of its own.
    row = next((row for row in serving if (row.start, row.pvut) == (source.dated, source.value)), None)
    if row:
        subject.warnings.extend(map(str, own_factor_doubts(account.company, account.tariff, rows, row)))
    in_force = factor.pvut_source is not None and factor.pvut_source.dated == source.dated
    first_day = max(source.bills_from, source.usage_from, factor_start(account.tariff, subject.direction))
    since = "When the audit ends" if source.awaits_audit else long_date(first_day)
    enclosure = _basis_enclosed(subject, row) if request and row else ""
    answering = f"This answers your request of {long_date(request.requested)}." if request else ""
    if enclosure:
        answering += " The factor's basis is enclosed."
    return {
        "answering": answering,
        "clause": terms.pvut_clause(subject.direction),
        "figures": figure_table(
            (f"Our {terms.pvut_name}", percent(source.value)),
            ("For bills dated from", since),
            ("Basis", row.basis if row else f"The {source.label}"),
            None
            if in_force
            else (
                f"Our {terms.pvut_name} on the next bill",
                percent(factor.pvut) if factor.pvut_source else "None on file, so 0%",
            ),
            (f"Your {terms.pvuc_name}", percent(factor.pvuc) if factor.pvuc_source else "None in force"),
            ("PVU on the next bill", percent(factor.pvu)),
        ),
        "rights": cited("You may ask us to verify this factor.", terms.clause("mutual"))
        if terms.mutual and not request
        else "",
        ENCLOSURE: enclosure,
    }


def _request_to_answer(subject: Subject) -> tuple[Case | None, Verification | None]:
    """The newest that waits for our answer, or whose answer is recorded and has yet to be written."""
    for case in reversed(subject.figures.history(subject.direction, Side.COMPANY).cases):
        for request in reversed(case.verifications):
            if case is subject.case or (case.is_open and not request.closed):
                return case, request
    return None, None


def _basis_enclosed(subject: Subject, row: Pvut) -> str:
    """The process, the method and the data. Other carriers' minutes appear only within the basis's totals."""
    terms = subject.terms
    totals = [
        month
        for month in subject.figures.account.own(StudyTotal)
        if month.number == row.study and subject.direction in (month.direction, Direction.BOTH)
    ]
    if not (row.basis or row.study):
        subject.warnings.append(
            f"No basis is on file for our {terms.pvut_name}, and the tariff requires that we give it. Describe it "
            "in the enclosure at the end of the text."
        )
    subject.warnings.append("Add the call records or work papers that the carrier asked for to the envelope.")
    method = (
        "We took the figure from our switch's call records. A call counts as IP when our end user's number is on "
        "our list of lines served in IP format. The factor is those calls' share of the minutes, to the nearest "
        "whole percent."
    )
    months = [
        f"{month_name(month.start)}, {month.direction}\t{number(month.ip_minutes)} IP minutes of "
        f"{number(month.intrastate_minutes)} intrastate minutes"
        for month in totals
    ]
    paragraphs = [
        f"{ENCLOSURE}: the basis of our {terms.pvut_name} of {row.pvut}%",
        cited("We give you this so that you can validate the factor.", terms.clause("verifications_per_year")),
        cited(
            f"The {terms.pvut_name} is the whole percentage of intrastate access minutes that are in IP format at "
            "our own end users' premises.",
            terms.pvut_clause(subject.direction),
        ),
        figure_table(
            ("Measured for", "Your traffic alone" if row.cic else "All carriers together"), ("It rests on", row.basis)
        ),
        method if row.study else "",
        "Your own traffic in that study:\n\n" + "\n".join(months) if months else "",
    ]
    return "\n\n".join(filter(None, paragraphs))
