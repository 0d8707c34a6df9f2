"""Our readings of the tariffs, where their wording leaves a choice."""

from enum import StrEnum


class Reading(StrEnum):
    """The value is the reading's number in the manual and in printed footnotes."""

    LAST_DAY = "R1"
    WINDOW_END = "R2"
    ADDED_FACTOR = "R3"
    DEFAULT_REACH = "R4"
    DEFAULT_FORMULA = "R5"
    SPLIT_BY_DAYS = "R6"
    NO_REOPENING = "R7"
    OUTSIDE_WINDOW = "R8"
    PVU_ROUNDING = "R9"
    REFUSED_AT_PARITY = "R10"
    FACILITIES = "R11"
    CALENDAR_YEAR = "R12"
    ORIGINATING_CALL_DETAIL = "R13"
    JUMP = "R14"
    CONTESTED_BILLS = "R15"
    AUDIT_LOCK = "R16"
    AUDIT_SUPPORTS = "R17"
    HELD_FOR_AUDIT = "R18"
    UNDISPUTED_FACTOR = "R19"
    OPENING_THE_BOOKS = "R20"
    ROUNDED_MINUTES = "R21"
    TOLL_FREE = "R22"
    LETTER_BEFORE_OPENING = "R23"
    CLAIMS = "R24"


READINGS: dict[Reading, str] = {
    Reading.LAST_DAY: (
        "A deadline's last day is in time, and a weekend or holiday does not move it. A first letter must arrive by "
        "then; an update need only be sent."
    ),
    Reading.WINDOW_END: "An update window runs through the 16th, which is 15 days after the 1st.",
    Reading.ADDED_FACTOR: (
        "A factor added by a revision that names no reach date reaches back to the day the revision took effect. "
        "Letters for it count from the day that the revision was issued."
    ),
    Reading.DEFAULT_REACH: (
        "Where the tariff names the default as the initial factor, it reaches as far back as a letter would. Where "
        "the tariff applies prospectively, it starts on the effective date."
    ),
    Reading.DEFAULT_FORMULA: (
        "A default of “PVU equals PVUT” holds under both methods. A default PVUC of 0 goes through the formula."
    ),
    Reading.SPLIT_BY_DAYS: "A reach date or rate change within a usage period divides the period by days.",
    Reading.NO_REOPENING: "An update never reopens a bill that went out before the letter arrived.",
    Reading.OUTSIDE_WINDOW: (
        "A letter outside an update window waits for the next one, unless the company accepts it sooner."
    ),
    Reading.PVU_ROUNDING: "The PVU is rounded, half up, only where the tariff's own example rounds it.",
    Reading.REFUSED_AT_PARITY: (
        "Letters for a direction whose rates reached parity are refused from the day of parity."
    ),
    Reading.FACILITIES: "Facilities follow the terminating factors until a letter for facilities takes effect.",
    Reading.CALENDAR_YEAR: "A yearly limit counts a calendar year.",
    Reading.ORIGINATING_CALL_DETAIL: (
        "The call-detail formula serves originating minutes too, and an originating PVUT is a share of all "
        "originating minutes."
    ),
    Reading.JUMP: (
        "First letters and refused letters never jump. “The preceding quarter” is the last factor accepted, agreed or "
        "audited."
    ),
    Reading.CONTESTED_BILLS: (
        "A dispute contests the last letter received and the bills that it governs. “The next bill” is the first "
        "dated after the event. What a result does not reach stays as it stood."
    ),
    Reading.AUDIT_LOCK: "Only an audit that changes the factor locks it.",
    Reading.AUDIT_SUPPORTS: (
        "An audit that finds as much as was claimed, or more, supports the factor. The contested bills then take the "
        "audited figure."
    ),
    Reading.HELD_FOR_AUDIT: (
        "A letter that arrives while an audit has a factor set aside waits until the first bill after the case ends."
    ),
    Reading.UNDISPUTED_FACTOR: "A factor under an open dispute never serves as the undisputed one.",
    Reading.OPENING_THE_BOOKS: (
        "Nothing is due on bills and deadlines from before the books opened. A factor in use at the opening needs no "
        "window or support. Where bills show a VoIP share and no factor is on file, a charge waits for one."
    ),
    Reading.ROUNDED_MINUTES: (
        "Billing systems round VoIP minutes, so a difference of under one minute for each end office gives no credit."
    ),
    Reading.TOLL_FREE: (
        "Toll-free originating minutes take toll-free rates. With none on file they take the ordinary rates before "
        "Jul 1, 2021, and earn no credit from that day."
    ),
    Reading.LETTER_BEFORE_OPENING: (
        "A factor dated on the day the books open only records what billing held. A letter of the three months before "
        "replaces it, from the bill on which that letter starts. An older letter with another figure only raises a "
        "question, since a later one may be lost."
    ),
    Reading.CLAIMS: (
        "A claim is granted up to the net credit due on its bills, and claims on the same bills share that credit, "
        "earliest first. It makes no credit of its own. Still owed is what was withheld, less the part of the grant "
        "that has not yet appeared on a bill."
    ),
}
