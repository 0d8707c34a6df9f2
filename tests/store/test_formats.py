import csv
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from pvu_desk.office.exporting import export_tables
from pvu_desk.office.history import changes_of, list_actions
from pvu_desk.office.office import Office
from pvu_desk.office.safekeeping import check
from pvu_desk.problems import Refusal
from pvu_desk.store import formats, schema
from pvu_desk.store.connection import transaction
from tests.full_office import FORMAT_SAMPLES
from tests.support import AS_OF


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_migrations_build_the_current_schema(new_office):
    assert [each.revision for each in ScriptDirectory(str(formats.MIGRATIONS)).walk_revisions()][::-1] == list(
        schema.FORMATS
    )
    with transaction(new_office().path) as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "delete"


@pytest.mark.parametrize("version", schema.FORMATS)
def test_the_sample_of_each_format_opens_whole(version, tmp_path):
    with Office.open(shutil.copyfile(FORMAT_SAMPLES / f"{version}.pvu", tmp_path / "sample.pvu"), AS_OF) as office:
        check(office)
        export_tables(office, tmp_path / "tables")
        assert all(len(changes_of(office, action.id)) == action.size for action in list_actions(office))
    for saved in (FORMAT_SAMPLES / version).glob("*.csv"):
        then, now = rows(saved), rows(tmp_path / "tables" / saved.name)
        assert then
        assert [{name: row[name] for name in then[0]} for row in now] == then


def test_the_first_format_upgrades_with_the_figures_that_its_release_gave(tmp_path):
    with Office.open(shutil.copyfile(FORMAT_SAMPLES / "0001.pvu", tmp_path / "sample.pvu"), AS_OF) as office:
        totals = office.figures.totals()
        assert (str(totals.due), str(totals.issued), str(totals.payable)) == ("98535.98", "84506.50", "14029.48")
    with closing(sqlite3.connect(office.path)) as raw:
        for change in ("amount = '1'", "service = 'toll-free'", "invoice = '1'"):
            with pytest.raises(sqlite3.IntegrityError, match="frozen"):
                raw.execute(f"UPDATE credit_lines SET {change}")


def test_a_newer_versions_file_is_refused_untouched(new_office, tmp_path):
    office = new_office()
    office.close()
    with closing(sqlite3.connect(office.path)) as raw, raw:
        raw.execute("UPDATE alembic_version SET version_num = '9999'")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(Refusal, match="newer version"):
        Office.open(office.path, AS_OF)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_path_with_awkward_characters_works(tmp_path):
    (folder := tmp_path / "Peña #1 100% [a]").mkdir()
    with Office.new(folder / "o & o.pvu", AS_OF) as office:
        office.apply("Start", [])
    assert Office.open(office.path, AS_OF, read_only=True).last_action == 1
