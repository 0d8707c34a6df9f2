"""Certified Mail article numbers."""

import re


def article_digits(text: str) -> str:
    """The number alone. A scanner may read the routing prefix too: 420 and a ZIP code."""
    digits = re.sub(r"[\s-]|^\]C1|\x1d", "", text.strip())
    return digits[-22:] if digits.startswith("420") and len(digits) in (30, 34) else digits


def article_fault(text: str, unchecked: bool = False) -> str:
    """Why this cannot be an article number; blank when it can."""
    digits = article_digits(text)
    if not re.fullmatch(r"\d{20}|\d{22}", digits, re.A):
        return "An article number has 20 or 22 digits."
    # Some 20-digit labels were numbered with a 91 in front that they do not print.
    if unchecked or _checks(digits) or (len(digits) == 20 and _checks("91" + digits)):
        return ""
    return "The last digit does not match the others. Compare the number with the label."


def spaced_article(text: str) -> str:
    return " ".join(re.findall(".{1,4}", article_digits(text)))


def _checks(digits: str) -> bool:
    weighted = sum(int(digit) * (1 if position % 2 else 3) for position, digit in enumerate(reversed(digits[:-1])))
    return -weighted % 10 == int(digits[-1])
