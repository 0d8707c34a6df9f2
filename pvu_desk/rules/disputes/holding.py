"""While an audit has a factor set aside, new figures wait, so that sending one does not escape the audit (R18)."""

from datetime import date

from msgspec.structs import replace

from pvu_desk.display import short_date
from pvu_desk.rules.dates import DAY
from pvu_desk.rules.factors.history import FactorHistory
from pvu_desk.rules.factors.sources import FactorSource
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.terms import Terms


def hold_for_audit(history: FactorHistory, source: FactorSource, terms: Terms) -> FactorSource:
    """The source as it stands until the case ends."""
    history.waiting[source.dated] = source.bills_from
    reason = Reason(
        "It came while an audit had a factor set aside, so it waits for the end of that case.",
        terms.clause("audit_interim" if terms.audit_interim else "inadequate_records"),
        Reading.HELD_FOR_AUDIT,
    )
    return replace(source, bills_from=date.max, reason=reason)


def release_held(history: FactorHistory, ended: date) -> None:
    """They start no earlier than the first bill after the case."""

    def released(source: FactorSource) -> FactorSource:
        if not source.awaits_audit:
            return source
        bills_from = max(history.waiting[source.dated], ended + DAY)
        start = f"The case ended on {short_date(ended)}, so it starts with bills dated from {short_date(bills_from)}."
        return replace(source, bills_from=bills_from, reason=source.reason.followed_by(start))

    history.sources = [released(source) for source in history.sources]
    for judged in history.letters:
        if judged.source and judged.source.awaits_audit:
            was_own_reason = judged.reason == judged.source.reason
            judged.source = released(judged.source)
            judged.reason = judged.source.reason if was_own_reason else judged.reason
    for case in history.cases:
        if case.contested and case.contested.dated in history.waiting:
            case.contested = released(case.contested)
    history.last_accepted = history.last_accepted and released(history.last_accepted)
    history.waiting.clear()
