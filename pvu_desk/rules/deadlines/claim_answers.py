"""The day by which a carrier's claim is to be answered."""

from collections.abc import Iterator

from pvu_desk.display import dollars, short_date
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.claims.decisions import USUAL_TIME_TO_ANSWER, ClaimStatus, claim_decisions
from pvu_desk.rules.deadlines.deadline import Deadline, DeadlineKind, DeadlineStatus, status_on
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Side


def claim_answers(figures: AccountFigures) -> Iterator[Deadline]:
    for decision in claim_decisions(figures):
        claim = decision.claim
        answered = claim.answered if claim.answered and claim.answered <= figures.as_of else None
        is_moot = decision.status == ClaimStatus.CLOSED and not answered
        why_that_day = (
            "This is the day entered for our answer."
            if claim.answer_by
            else f"No day to answer was entered, so this allows {USUAL_TIME_TO_ANSWER.days} days. Check your tariff's "
            "terms for billing claims."
        )
        yield Deadline(
            company=claim.company,
            cic=claim.cic,
            kind=DeadlineKind.CLAIM_ANSWER,
            due=decision.answer_by,
            status=DeadlineStatus.PASSED if is_moot else status_on(figures.as_of, decision.answer_by, answered),
            title=f"Answer claim {claim.claim}",
            reason=Reason(
                f"The claim for {dollars(claim.claimed)} was received {short_date(claim.received)}. {why_that_day}"
            ),
            owed_by=Side.COMPANY,
            claim=claim,
        )
