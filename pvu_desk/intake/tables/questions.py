"""What a file leaves truly ambiguous. The window asks; the command line refuses unless it was told."""

from collections.abc import Mapping
from enum import StrEnum

from msgspec import Struct

from pvu_desk.problems import Problem


class Topic(StrEnum):
    """What a question is about. The values are the names that `pvu import --answer` takes."""

    DATES = "dates"
    PERCENTAGES = "percentages"
    POINTS = "points"
    TITLE_DATE = "title-date"
    BAD_CELLS = "bad-cells"
    REPEATS = "repeats"
    REPEATED_MONTH = "repeated-month"
    CHANGED = "changed"
    VOIP_MINUTES = "voip-minutes"
    INTERSTATE_VOIP = "interstate-voip"
    BILLED_SHARE = "billed-share"
    RATES = "rates"
    CARRIERS = "carriers"
    COMPANIES = "companies"


class Question(Struct, frozen=True):
    text: str
    choices: Mapping[str, str]


QUESTIONS: dict[str, Question] = {
    Topic.DATES: Question(
        "Some dates seem to have the day before the month. How are this file's dates written?",
        {"day-first": "Day first: 15/04/2012", "month-first": "Month first: 04/15/2012"},
    ),
    Topic.PERCENTAGES: Question(
        "Some percentages are between 0 and 1. What does 0.4 mean in this file?",
        {"fractions": "40%", "percent": "0.4%"},
    ),
    Topic.POINTS: Question(
        "Some amounts have a point before three digits. What does 55.222 mean in this file?",
        {"thousands": "55,222", "decimals": "A little over 55"},
    ),
    Topic.TITLE_DATE: Question(
        "A date that was typed differs from the one in the report's title. Which is right?",
        {"title": "The title's", "typed": "The one that was typed"},
    ),
    Topic.BAD_CELLS: Question(
        "Some cells hold a spreadsheet error or a formula with no value. Fix the file, or:",
        {"leave-out": "Leave those rows out"},
    ),
    Topic.REPEATS: Question(
        "Some bills stand in several rows, with no end office or BAN to tell the rows apart.",
        {"once": "Count identical rows once", "sum": "Add the rows together"},
    ),
    Topic.REPEATED_MONTH: Question(
        "New bills have the very same minutes as some on file. This may be an old file under new dates.",
        {"leave-out": "Leave those bills out", "take": "The minutes really are the same: take them"},
    ),
    Topic.CHANGED: Question(
        "Some rows differ from what is already on file.",
        {"replace": "Replace what is on file", "keep": "Keep what is on file"},
    ),
    Topic.VOIP_MINUTES: Question(
        "VoIP minutes have a column of their own. Does the column of intrastate minutes include them?",
        {"included": "Yes, they are among them", "apart": "No, they come on top"},
    ),
    Topic.INTERSTATE_VOIP: Question(
        "All the VoIP lines are called interstate. Which minutes are they?",
        {"intrastate": "Intrastate ones that the PVU moved", "interstate": "Calls between states: leave them out"},
    ),
    Topic.BILLED_SHARE: Question(
        "Your billing system applies factors, but this file does not say what it billed as VoIP. An export that "
        "does is better, since its bills can be checked. How were these billed?",
        {"due": "With the PVU that was due", "none": "With no VoIP share: credit all of it"},
    ),
    Topic.RATES: Question(
        "The bills show other rates than those on file.",
        {"take": "Take the bills' rates", "keep": "Keep the rates on file"},
    ),
    Topic.CARRIERS: Question(
        "Some carriers are not on file.", {"create": "Create them", "leave-out": "Leave their rows out"}
    ),
    Topic.COMPANIES: Question(
        "Some rows name a company that is not on file.", {"leave-out": "They are not ours; leave them out"}
    ),
}


class Asker:
    """Holds the answers so far, and notes where each question came up."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self._answers = answers
        self.raised: dict[str, Problem] = {}

    def given(self, question: Topic) -> str:
        """The answer, if there is one, to a question that need not be asked."""
        return self._answers.get(question, "")

    def ask(self, question: Topic, example: Problem) -> str:
        self.raised.setdefault(question, example)
        return self._answers.get(question, "")
