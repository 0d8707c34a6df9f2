"""How the product says that something is wrong: a place and a cause, all of them at once."""

from collections.abc import Iterable

from msgspec import Struct


class Problem(Struct, frozen=True):
    cause: str
    place: str = ""
    column: str = ""

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.place, self.column and f"column {self.column}") if part)
        return f"{place}: {self.cause}" if place else self.cause


class Refusal(Exception):
    """An action that was not carried out. Nothing has changed, and the text is fit for the clerk."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))
