import inspect
import pkgutil
from inspect import Parameter
from itertools import takewhile
from pathlib import Path

import pytest

LIST = Path(__file__).parents[2] / "docs" / "public-names.txt"
LINES = [line for line in LIST.read_text("utf-8").splitlines() if line and not line.startswith("#")]


def find(name):
    module, _, attribute = name.partition(".")
    return pkgutil.resolve_name(f"pvu_desk.office.{module}:{attribute}")


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.partition("(")[0])
def test_a_public_name_still_takes_its_arguments(line):
    name, takes_arguments, listed = line.removesuffix(")").partition("(")
    found = find(name)
    if not takes_arguments:
        return
    arguments = listed.split(", ") if listed else []
    names = [argument.strip("*=") for argument in arguments]
    by_position = [argument.strip("=") for argument in takewhile(lambda argument: argument[0] != "*", arguments)]
    optional = {argument.strip("=") for argument in arguments if argument.endswith("=")}
    now = {key: parameter for key, parameter in inspect.signature(found).parameters.items() if key != "self"}
    positional_now = [key for key, parameter in now.items() if parameter.kind is not Parameter.KEYWORD_ONLY]
    required_now = {key for key, parameter in now.items() if parameter.default is Parameter.empty}

    assert positional_now[: len(by_position)] == by_position
    assert set(names) - {""} <= now.keys()
    assert required_now <= set(names) - optional
