"""Dates, amounts and lists as a US billing office writes them, whatever the computer's locale."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache

MONTHS = tuple("January February March April May June July August September October November December".split())


@lru_cache(maxsize=4096)
def short_date(day: date) -> str:
    return f"{MONTHS[day.month - 1][:3]} {day.day}, {day.year}"


def long_date(day: date) -> str:
    return f"{MONTHS[day.month - 1]} {day.day}, {day.year}"


def slash_date(day: date) -> str:
    return f"{day.month:02}/{day.day:02}/{day.year}"


def month_name(day: date) -> str:
    return f"{MONTHS[day.month - 1]} {day.year}"


def date_span(start: date, end: date) -> str:
    return short_date(start) if start == end else f"{short_date(start)} to {short_date(end)}"


def quarter_name(day: date) -> str:
    return f"{day.year} Q{(day.month + 2) // 3}"


def plain(value: Decimal | int, grouped: bool = False) -> str:
    """Every digit that matters and no more: no exponent, no trailing zeros."""
    text = format(Decimal(value), ",f" if grouped else "f")
    return text.rstrip("0").rstrip(".") if "." in text else text


def number(value: Decimal | int) -> str:
    return plain(value, grouped=True)


def percent(value: Decimal | int | None) -> str:
    return "none" if value is None else f"{plain(value)}%"


def dollars(amount: Decimal) -> str:
    return f"-${-amount:,.2f}" if amount < 0 else f"${abs(amount):,.2f}"


def unit_price(rate: Decimal) -> str:
    whole, _, decimals = number(abs(rate)).partition(".")
    return f"{'-' if rate < 0 else ''}${whole}.{decimals:0<2}"


def credit_or_charge(amount: Decimal) -> str:
    return f"charge {dollars(-amount)}" if amount < 0 else f"credit {dollars(amount)}"


def a_credit_or_charge(amount: Decimal) -> str:
    return f"a {'charge' if amount < 0 else 'credit'} of {dollars(abs(amount))}"


def credits_and_charges(amounts: Sequence[Decimal]) -> str:
    """“2 credits for $300.00 and 1 charge for $101.73”."""
    by_noun = {
        "credit": [amount for amount in amounts if amount >= 0],
        "charge": [-amount for amount in amounts if amount < 0],
    }
    parts = [
        f"{counted(len(some), noun)} for {dollars(sum(some, Decimal()))}" for noun, some in by_noun.items() if some
    ]
    return listed(parts) or "no credits"


def change_in_amount(before: Decimal, after: Decimal) -> str:
    """“the charge falls by $20.00, from $100.00 to $80.00”. A negative amount is a charge."""
    if before == after:
        return f"the total stays {a_credit_or_charge(after)}" if after else "the total stays at $0.00"
    if not before:
        return f"{a_credit_or_charge(after)} becomes due"
    if not after:
        return f"{a_credit_or_charge(before)} is no longer due"
    if (before < 0) != (after < 0):
        return f"{a_credit_or_charge(before)} becomes {a_credit_or_charge(after)}"
    noun = "charge" if after < 0 else "credit"
    verb = "rises" if abs(after) > abs(before) else "falls"
    return f"the {noun} {verb} by {dollars(abs(after - before))}, from {dollars(abs(before))} to {dollars(abs(after))}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Sequence[str], joiner: str = "and") -> str:
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def some_of(words: Sequence[str], most: int = 8) -> str:
    return listed([*words[:most], f"{len(words) - most} more"] if len(words) > most + 1 else words)


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]
