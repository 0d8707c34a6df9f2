"""What is flagged in a letter without refusing it: a jump, a PIU that moved, and missing support."""

from pvu_desk.display import percent, short_date
from pvu_desk.records.facts import Letter
from pvu_desk.rules.dates import DAY, quarter_start
from pvu_desk.rules.factors.letter_status import JudgedLetter, LetterFlag, LetterStatus
from pvu_desk.rules.factors.sources import FactorSource, SourceKind
from pvu_desk.rules.readings import Reading
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.choices import JumpFrom, SupportRule
from pvu_desk.tariffs.terms import Terms


def jump(letter: Letter, terms: Terms, last_letter: Letter | None, last_accepted: FactorSource | None) -> Reason | None:
    """A change that is a ground for dispute (R14)."""
    if terms.jump_points is None:
        return None
    least = terms.jump_points + 1
    rule = f"more than {terms.jump_points} points"
    clause = terms.clause("jump_points")
    if terms.jump_from == JumpFrom.LAST_LETTER and last_letter:
        before = last_letter.pvuc
        origin = f"{'in use on' if last_letter.standing else 'letter received'} {short_date(last_letter.received)}"
    elif terms.jump_from == JumpFrom.LAST_ACCEPTED and last_accepted:
        before = last_accepted.value
        origin = last_accepted.label
        if last_accepted.kind is SourceKind.AUDITED and terms.audited_jump_points is not None:
            if letter.explanation:
                return None
            least = terms.audited_jump_points
            rule = f"{least} points or more from an audited factor, with no reason given,"
            clause = terms.clause("audited_jump_points")
    else:
        return None
    change = letter.pvuc - before
    if abs(change) < least:
        return None
    return Reason(
        f"The factor {'rose' if change > 0 else 'fell'} {abs(change)} points, from {before}% ({origin}) to "
        f"{letter.pvuc}%. A change of {rule} is a ground for dispute.",
        clause,
        Reading.JUMP,
    )


def shortcomings(judged: JudgedLetter, terms: Terms, last_with_piu: Letter | None) -> dict[LetterFlag, Reason]:
    letter = judged.letter
    flags = {}
    if last_with_piu and letter.piu not in (None, last_with_piu.piu) and letter.pvuc != last_with_piu.pvuc:
        flags[LetterFlag.PIU_MOVED] = Reason(
            f"The PIU moved from {percent(last_with_piu.piu)} to {percent(letter.piu)} together "
            f"with the {terms.pvuc_name}. A carrier must not change its PIU to account for VoIP.",
            terms.clause("piu"),
        )
    if not letter.basis:
        flags[LetterFlag.NO_BASIS] = Reason(
            "No basis is on file for the factor, such as Form 477 subscriptions, a traffic study or call detail.",
            terms.clause("basis"),
        )
    if terms.support == SupportRule.WITH_LETTER and not letter.support:
        flags[LetterFlag.NO_SUPPORT] = Reason(
            "Supporting documents must come with the letter, and none are recorded.", terms.clause("support")
        )
    if letter.data_through and judged.status in (LetterStatus.UPDATE, LetterStatus.HELD):
        expected = quarter_start(letter.sent or letter.received) - DAY
        if letter.data_through not in (expected, quarter_start(letter.received) - DAY):
            flags[LetterFlag.WRONG_PERIOD] = Reason(
                f"An update must rest on the three months that ended {short_date(expected)}; "
                f"this one's data runs through {short_date(letter.data_through)}.",
                terms.clause("window_days"),
            )
    return flags
