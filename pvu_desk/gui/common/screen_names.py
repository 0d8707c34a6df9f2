"""The screens, in the order of the side bar."""

from enum import StrEnum


class ScreenName(StrEnum):
    """The value also names the screen's icon and its page of the manual."""

    TODAY = "today"
    CARRIERS = "carriers"
    LETTERS = "letters"
    DEADLINES = "deadlines"
    BILLS = "bills"
    CREDITS = "credits"
    DISPUTES = "disputes"
    MAIL = "mail"
    CALLS = "calls"
    COMPANY = "company"
    HISTORY = "history"

    @property
    def caption(self) -> str:
        return "Call studies" if self is ScreenName.CALLS else self.capitalize()
