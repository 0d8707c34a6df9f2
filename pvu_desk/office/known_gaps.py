"""What is missing from the records, for a reader who has only the paper: a manager or an accountant."""

from collections import defaultdict

from pvu_desk.display import credits_and_charges, some_of
from pvu_desk.office.checklist import Task, checklist, credits_dated_ahead, letters_may_be_missing
from pvu_desk.office.office import Office
from pvu_desk.office.open_findings import account_name, any_of_kind, open_findings
from pvu_desk.rules.checks.finding import FindingKind

_GAPS = (
    FindingKind.NO_PVUT,
    FindingKind.NO_RATE,
    FindingKind.NO_FACTOR,
    FindingKind.LOOK_ALIKE,
    FindingKind.NO_AGREEMENT_RATES,
    FindingKind.MISSING_MONTH,
    FindingKind.NO_LETTER,
    FindingKind.OLDER_LETTER,
)
_NAMED = 3


def known_gaps(office: Office, company: str = "", cic: str = "") -> list[str]:
    """The same that Today shows. Carriers that share a gap share its sentence."""
    findings = [finding for finding in open_findings(office, company) if not cic or finding.cic in ("", cic)]
    open_steps = {step.task: step for step in checklist(office, company, findings) if not step.done}
    gaps = []
    if Task.BILLS in open_steps and not any_of_kind(findings, FindingKind.MISSING_MONTH):
        gaps.append("The latest bills are not on file yet.")
    if letters_may_be_missing(office, company):
        gaps.append("The carriers' letters may not all be entered yet, and one would change the amounts.")
    elif Task.LETTERS in open_steps and open_steps[Task.LETTERS].unconfirmed:
        gaps.append("Some carriers have no letter on file for this quarter. Whether one came has not been confirmed.")
    who_by_text: dict[str, list[str]] = defaultdict(list)
    for kind in _GAPS:
        for finding in findings:
            if finding.kind == kind:
                who_by_text[finding.reason.text].append(account_name(office, company, finding.company, finding.cic))
    gaps += [f"{some_of(list(dict.fromkeys(names)), _NAMED)}: {text}" for text, names in who_by_text.items()]
    if ahead := [credit for credit in credits_dated_ahead(office, company) if cic in ("", credit.cic)]:
        amounts = [credit.amount for credit in ahead]
        gaps.append(f"Issued with a later date, and not counted: {credits_and_charges(amounts)}.")
    return gaps
