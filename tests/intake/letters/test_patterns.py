import ast
import importlib
import pkgutil
from pathlib import Path

import pytest

from pvu_desk.intake import letters
from pvu_desk.intake.letters.patterns import Pattern

MODULES = [
    importlib.import_module(f"{letters.__name__}.{module.name}") for module in pkgutil.iter_modules(letters.__path__)
]


def named_patterns():
    for module in MODULES:
        for name, value in vars(module).items():
            for pattern in value.values() if isinstance(value, dict) else [value]:
                if isinstance(pattern, Pattern):
                    yield pytest.param(pattern, id=f"{module.__name__.rpartition('.')[2]}.{name}")


@pytest.mark.parametrize("pattern", list(named_patterns()))
def test_a_pattern_matches_the_marked_words_of_its_example(pattern):
    before, marked, after = pattern.example.replace("»", "«").split("«")
    # The reader gives some patterns only the words before a figure, or only those after it.
    texts = [(before, after), (before, ""), ("", after)]
    found = [pattern.match(head + marked + tail, len(head)) for head, tail in texts]
    assert marked in [match[0] for match in found if match]


def test_no_regular_expression_is_written_without_a_name_and_an_example():
    unnamed = [
        f"{module.__name__}:{node.lineno}"
        for module in MODULES
        for node in ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re.")
        if isinstance(node.args[0], ast.Constant)
    ]
    assert unnamed == []
