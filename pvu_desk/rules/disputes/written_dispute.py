"""An audit follows a dispute that the carrier was told of in writing."""

from pvu_desk.display import short_date
from pvu_desk.records.kinds import EventKind, NoticeKind
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import AUDITING, Case
from pvu_desk.rules.disputes.chronology import case_notices
from pvu_desk.rules.reasons import Reason
from pvu_desk.vocabulary import Side


def unsent_dispute(figures: AccountFigures, case: Case) -> Reason | None:
    """The warning for an open audit of the carrier's factor whose notice of dispute has not gone out."""
    disputed = case.last(EventKind.DISPUTED)
    if case.side != Side.CARRIER or case.stage not in AUDITING or disputed is None:
        return None
    notices = [notice for notice in case_notices(figures, case) if notice.kind == NoticeKind.DISPUTE]
    if any((notice.mailed or notice.delivered) and not notice.returned for notice in notices):
        return None
    if not notices:
        fault = "no notice of it is on file"
    elif notices[-1].returned:
        fault = f"its notice, No. {notices[-1].number}, came back undelivered"
    else:
        fault = f"its notice, No. {notices[-1].number}, is not marked as mailed"
    return Reason(
        f"The dispute of {short_date(disputed.date)} may never have reached the carrier: {fault}. An audit needs a "
        "dispute first, so send it in writing.",
        figures.account.tariff.on(disputed.date).clause("disputes"),
    )
