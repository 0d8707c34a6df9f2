"""Regular expressions that carry an example. A test runs every example.

In an example, «these marks» enclose the words that the pattern matches.
"""

import re


class Pattern:
    def __init__(self, expression: str, example: str) -> None:
        self.example = example
        compiled = re.compile(expression)
        self.search = compiled.search
        self.match = compiled.match
        self.fullmatch = compiled.fullmatch
        self.finditer = compiled.finditer
        self.findall = compiled.findall
        self.split = compiled.split
        self.sub = compiled.sub


class Phrase(Pattern):
    """Case is ignored, and a space stands for any white space, since lines break anywhere."""

    def __init__(self, expression: str, example: str) -> None:
        super().__init__("(?i)" + expression.replace(" ?", r"\s*").replace(" ", r"\s+"), example)
