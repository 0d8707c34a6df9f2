import re
from pathlib import Path

import pytest

from pvu_desk import __version__
from pvu_desk.records.facts import EVENTS
from pvu_desk.records.kept import NOTICE_KINDS
from pvu_desk.records.tables import TABLES
from pvu_desk.rules.readings import READINGS
from pvu_desk.tariffs.loader import load_tariff
from pvu_desk.tariffs.terms import RULES

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize(
    "path", [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda path: path.stem
)
def test_no_link_is_broken(path):
    assert [
        link for link in re.findall(r"\]\(([^)#]+)", path.read_text("utf-8")) if not (path.parent / link).exists()
    ] == []


def test_the_changelog_opens_with_this_version():
    assert re.search(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.M)[1] == __version__


def test_the_public_tables_are_listed_column_for_column():
    text = page("interface.md")
    for table in (table for table in TABLES.values() if table.entered):
        assert set(re.findall(r"\w+", re.search(rf"^\| `{table.name}` \|(.*)", text, re.M)[1])) == set(table.columns)
    assert all(f"`{name}`" in text for name in (*TABLES, *EVENTS, *NOTICE_KINDS))


def test_the_manual_gives_every_reading_as_the_program_does():
    assert [key for key, text in READINGS.items() if f"**{key}** {text}" not in page("manual/figures.md")] == []


def test_every_tariff_rule_is_listed_and_the_example_loads():
    text = page("tariff-files.md")
    assert [key for key in RULES if f"`{key.rpartition('.')[2]}`" not in text] == []
    assert load_tariff(re.search(r"```toml(.*?)```", text, re.S)[1]).latest.formula == "carrier-only"


def test_every_module_that_the_architecture_names_exists():
    named = re.findall(r"`([\w/]+/\w+\.py)`", page("architecture.md"))
    assert named
    assert [name for name in named if not ((ROOT / name).exists() or (ROOT / "pvu_desk" / name).exists())] == []
