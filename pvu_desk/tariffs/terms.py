"""Every rule that a tariff can state. The loader, the editor and the summary are all driven from here."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated as A
from typing import Literal, get_type_hints

from msgspec import Struct

from pvu_desk.tariffs.choices import (
    AuditResult,
    DefaultRule,
    FacilitiesRule,
    FactorRule,
    JumpFrom,
    QuarterlyCredits,
    Rounding,
    SupportRule,
    UpdateStart,
)
from pvu_desk.vocabulary import Direction

RuleValue = bool | int | str | date | None
FACTOR_DIRECTIONS = (Direction.TERMINATING, Direction.ORIGINATING, Direction.BOTH)


class Rule(Struct, frozen=True):
    kind: Literal["flag", "count", "date", "text", "choice", "clause"]
    group: str
    label: str
    choices: Mapping[str, str] = {}
    most: int = 100


FACTOR, LETTERS, CHECKING, AUDITS, BILLING = "The factor", "Letters", "Verification and disputes", "Audits", "Billing"


class DirectionTerms(Struct, frozen=True, kw_only=True):
    """These dates say for themselves when they apply, so the newest revision's are used throughout."""

    factor: A[bool, Rule("flag", "", "The tariff has this factor")] = False
    pvut_of_all: A[bool, Rule("flag", "", "The company's factor is a share of all minutes, not only intrastate")] = (
        False
    )
    carrier_factor: A[bool, Rule("clause", "", "What the carrier's factor measures")] = True
    company_factor: A[bool, Rule("clause", "", "The company's factor, where this direction has its own clause")] = True
    first_letter_due: A[date | None, Rule("date", "", "The first letter is due (blank: no deadline)")] = None
    reach: A[date | None, Rule("date", "", "A timely first letter reaches usage from")] = None
    default_reach: A[date | None, Rule("date", "", "Without one, the default reaches usage from")] = None
    later_reach: A[date | None, Rule("date", "", "Later reach date that a company may choose")] = None
    later_default_reach: A[date | None, Rule("date", "", "Later start of the default that it may choose")] = None
    letters_from: A[date | None, Rule("date", "", "Letters count from (blank: when the factor was added)")] = None
    refused_from: A[date | None, Rule("date", "", "Letters are refused from")] = None
    gap_from: A[date | None, Rule("date", "", "The factor does not apply to usage from")] = None
    gap_to: A[date | None, Rule("date", "", "…up to and including")] = None


class Terms(Struct, frozen=True, kw_only=True):
    """The rules in force on one day."""

    pvuc_name: A[str, Rule("text", FACTOR, "Name of the carrier's factor")] = "PVUC"
    pvut_name: A[str, Rule("text", FACTOR, "Name of the company's factor")] = "PVUT"
    formula: A[
        FactorRule,
        Rule(
            "choice",
            FACTOR,
            "The PVU is",
            {
                FactorRule.COMBINED: "both sides' factors combined",
                FactorRule.CARRIER_ONLY: "the carrier's factor alone",
                FactorRule.FIXED: "a fixed factor",
            },
        ),
    ] = FactorRule.COMBINED
    fixed_pvu: A[int | None, Rule("count", FACTOR, "Fixed factor, in percent")] = None
    call_detail: A[bool, Rule("flag", FACTOR, "The call-detail method is allowed")] = False
    facilities: A[
        FacilitiesRule,
        Rule(
            "choice",
            FACTOR,
            "Dedicated facilities",
            {
                FacilitiesRule.NONE: "have no VoIP share",
                FacilitiesRule.SAME_FACTOR: "use the same factors as minutes",
                FacilitiesRule.OWN_LETTER: "use their own letter, else that for minutes",
            },
        ),
    ] = FacilitiesRule.NONE
    default: A[
        DefaultRule,
        Rule(
            "choice",
            FACTOR,
            "With no letter",
            {DefaultRule.PVUT: "the PVU equals the company's factor", DefaultRule.ZERO: "the carrier's factor is 0"},
        ),
    ] = DefaultRule.ZERO
    rounding: A[
        Rounding,
        Rule(
            "choice",
            FACTOR,
            "The PVU is rounded",
            {Rounding.NONE: "not at all", Rounding.WHOLE: "to a whole percent, half up"},
        ),
    ] = Rounding.NONE
    company_factor: A[bool, Rule("clause", FACTOR, "The company keeps its own factor current")] = True

    window_days: A[
        int | None, Rule("count", LETTERS, "Days after a quarter's first day to send an update", most=80)
    ] = 15
    update_start: A[
        UpdateStart,
        Rule(
            "choice",
            LETTERS,
            "An update starts with the first bill dated",
            {UpdateStart.ON_OR_AFTER: "on or after receipt", UpdateStart.AFTER: "after receipt"},
        ),
    ] = UpdateStart.AFTER
    support: A[
        SupportRule,
        Rule(
            "choice",
            LETTERS,
            "Support for a factor",
            {SupportRule.WITH_LETTER: "must come with the letter", SupportRule.ON_REQUEST: "is given on request"},
        ),
    ] = SupportRule.ON_REQUEST
    retention_months: A[int | None, Rule("count", LETTERS, "Months that the carrier keeps its records", most=240)] = (
        None
    )
    basis: A[bool, Rule("clause", LETTERS, "A factor must rest on verifiable data")] = True
    basis_must_satisfy: A[bool, Rule("flag", LETTERS, "That data must satisfy the company")] = False
    piu: A[bool, Rule("clause", LETTERS, "The PIU must not be changed for VoIP")] = True

    verifications_per_year: A[int | None, Rule("count", CHECKING, "Verification requests a year")] = None
    verification_answer_days: A[int | None, Rule("count", CHECKING, "Days to answer a request", most=365)] = None
    verification_finish_days: A[int | None, Rule("count", CHECKING, "Days to finish after the answer", most=365)] = None
    mutual: A[bool, Rule("flag", CHECKING, "The carrier may question the company's factor too")] = False
    disputes: A[bool, Rule("flag", CHECKING, "The tariff provides for disputes")] = False
    jump_points: A[int | None, Rule("count", CHECKING, "A change is a ground for dispute when over (points)")] = None
    jump_from: A[
        JumpFrom,
        Rule(
            "choice",
            CHECKING,
            "A change is measured from",
            {
                JumpFrom.LAST_LETTER: "the last letter, even a refused one",
                JumpFrom.LAST_ACCEPTED: "the last factor accepted, agreed or audited",
            },
        ),
    ] = JumpFrom.LAST_LETTER
    audited_jump_points: A[int | None, Rule("count", CHECKING, "…or, from an audited factor, at least (points)")] = None
    agreed_retroactive: A[bool, Rule("flag", CHECKING, "An agreed factor may go back to the start of the quarter")] = (
        False
    )

    audits_per_year: A[int | None, Rule("count", AUDITS, "Audits a year")] = None
    audit_answer_days: A[int | None, Rule("count", AUDITS, "Days to answer an audit notice", most=365)] = None
    audit_interim: A[bool, Rule("flag", AUDITS, "The undisputed factor is used during an audit")] = False
    inadequate_records: A[bool, Rule("clause", AUDITS, "Inadequate records bring back the undisputed factor")] = True
    upheld: A[bool, Rule("clause", AUDITS, "An upheld factor is restored to the contested bills")] = True
    audit_result: A[
        AuditResult,
        Rule(
            "choice",
            AUDITS,
            "A changed factor applies",
            {
                AuditResult.NEXT_BILL: "from the next bill",
                AuditResult.TWO_QUARTERS: "to usage from the quarter before the audit ends",
            },
        ),
    ] = AuditResult.NEXT_BILL
    lock_quarters: A[
        int | None, Rule("count", AUDITS, "Letters are then refused for that quarter and this many more", most=12)
    ] = None
    cost_shift_points: A[int | None, Rule("count", AUDITS, "The audited side repays the cost if over by (points)")] = (
        None
    )
    cost_due_days: A[int | None, Rule("count", AUDITS, "Days to pay the bill for the cost", most=365)] = None
    results_certified: A[bool, Rule("flag", AUDITS, "Results must go by certified mail")] = False

    quarterly_credits: A[
        QuarterlyCredits,
        Rule(
            "choice",
            BILLING,
            "Quarterly credits until billing catches up",
            {
                QuarterlyCredits.NOT_SAID: "are not mentioned",
                QuarterlyCredits.OPTIONAL: "are optional",
                QuarterlyCredits.REQUIRED: "are required",
            },
        ),
    ] = QuarterlyCredits.NOT_SAID
    back_billing_months: A[int | None, Rule("count", BILLING, "Limit on back billing, in months", most=240)] = None
    interstate_rates: A[str, Rule("text", BILLING, "Interstate rates are those of")] = (
        "the company's federal access tariff"
    )
    agreements: A[bool, Rule("clause", BILLING, "An interconnection agreement comes first")] = True
    signaling: A[bool, Rule("flag", BILLING, "Carriers must pass the calling or charge number")] = False

    directions: Mapping[Direction, DirectionTerms] = {}
    clauses: Mapping[str, str] = {}

    def clause(self, *keys: str) -> str:
        """The clause of the first of these rules that cites one."""
        return next(filter(None, map(self.clauses.get, keys)), "")

    def pvut_clause(self, direction: Direction) -> str:
        """Facilities use the terminating PVUT."""
        own = Direction.TERMINATING if direction == Direction.FACILITIES else direction
        return self.clause(f"{own}.company_factor", "company_factor")

    def value(self, key: str) -> RuleValue:
        direction, _, name = key.rpartition(".")
        found: RuleValue = getattr(self.directions[Direction(direction)] if direction else self, name)
        return found


def _declared(struct: type) -> dict[str, Rule]:
    hints = get_type_hints(struct, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items() if hasattr(hint, "__metadata__")}


_DIRECTION_GROUPS = {
    "terminating": "Terminating minutes",
    "originating": "Originating minutes",
    "both": "One factor for both directions",
}

RULES: dict[str, Rule] = _declared(Terms) | {
    f"{direction}.{name}": Rule(rule.kind, group, rule.label)
    for direction, group in _DIRECTION_GROUPS.items()
    for name, rule in _declared(DirectionTerms).items()
}
RULE_GROUPS = (FACTOR, *_DIRECTION_GROUPS.values(), LETTERS, CHECKING, AUDITS, BILLING)
