"""Buttons as data, for a screen or message to lay out."""

from collections.abc import Callable

Buttons = dict[str, Callable[[], object]]  # each caption, and what a click does
