import random
import sqlite3
from contextlib import closing, suppress

import pytest

from pvu_desk.office.editing import save_record
from pvu_desk.office.office import Office
from pvu_desk.office.reading_ahead import begin_reading
from pvu_desk.progress import Cancelled
from pvu_desk.records.book import added
from pvu_desk.records.facts import Letter, Usage
from pvu_desk.records.tables import TABLES
from pvu_desk.store.backups import take_backup
from pvu_desk.store.connection import Damaged
from tests.support import AS_OF, CIC, CO, carrier, detail, everything, letter

ROWS = [
    detail(f"2013-{month:02}", 1000 * month, element, cic=cic)
    for cic in (CIC, "0555")
    for month in (1, 2, 3)
    for element in ("Transport", "Éléments", "local switching")
]


@pytest.fixture
def office(new_office):
    """Closed, and entered in no order."""
    office = new_office(carrier(cic="0555", carrier="Made-Up Wireless"))
    for row in random.Random(1).sample(ROWS, len(ROWS)):
        save_record(office, row)
    office.close()
    return office


def tamper(path, script):
    with closing(sqlite3.connect(path)) as raw:
        raw.executescript(script)


def test_an_accounts_records_come_back_in_the_order_of_their_keys(office):
    book = Office.open(office.path, AS_OF, read_only=True).book
    assert book.filed(Usage, CO, CIC) == tuple(sorted((row for row in ROWS if row.cic == CIC), key=TABLES["usage"].key))
    assert book.count(Usage) == len(ROWS) and everything(book) == everything(office.book)


def test_no_flipped_bit_in_an_index_changes_what_is_read(office):
    with closing(sqlite3.connect(office.path)) as raw:
        ((page,),) = raw.execute("SELECT rootpage FROM sqlite_master WHERE name = 'sqlite_autoindex_usage_1'")
        ((size,),) = raw.execute("PRAGMA page_size")
    whole, chance, opened = office.path.read_bytes(), random.Random(1), 0
    for at in chance.sample([at for at in range((page - 1) * size, page * size) if whole[at]], 60):
        office.path.write_bytes(whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :])
        with suppress(Damaged):
            book = Office.open(office.path, AS_OF, read_only=True).book
            assert all(book.filed(Usage, CO, cic) == office.book.filed(Usage, CO, cic) for cic in (CIC, "0555"))
            opened += 1
    assert opened > 40


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE usage SET cic = CAST(cic AS BLOB) WHERE rowid = 2",
        "UPDATE usage SET cic = '0556' WHERE rowid = 2",
        "UPDATE companies SET tariff = 'wa-lewis-rivet'",
    ],
)
def test_a_file_that_will_not_open_makes_no_backup_and_leaves_an_open_office_as_it_was(office, damage):
    tamper(office.path, damage)
    for attempt in (lambda: Office.open(office.path, AS_OF), lambda: take_backup(office.path, "daily"), office.reload):
        with pytest.raises(Damaged):
            attempt()
    assert office.book.all(Usage) == sorted(ROWS, key=TABLES["usage"].key)


@pytest.mark.parametrize("loss", ["DROP TABLE facilities", "ALTER TABLE usage DROP COLUMN piu"])
def test_a_lost_table_or_column_is_damage(office, loss):
    tamper(office.path, loss)
    with pytest.raises(Damaged):
        Office.open(office.path, AS_OF)


@pytest.mark.parametrize("value", ["intrastate_minutes = '12x457'", "direction = 'both'", "bill_date = '2013-13-10'"])
def test_an_office_with_a_damaged_value_does_not_open_and_is_not_changed(office, value):
    tamper(office.path, f"UPDATE usage SET {value} WHERE rowid = 3")
    before = office.path.read_bytes()
    with pytest.raises(Damaged, match="a row of usage"):
        Office.open(office.path, AS_OF)
    assert office.path.read_bytes() == before


def test_a_cancelled_opening_frees_the_file(office):
    def cancel(done, total):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        Office.open(office.path, AS_OF, progress=cancel)
    with Office.open(office.path, AS_OF) as opened:
        save_record(opened, letter("2012-04-02"))
        assert opened.book.count(Letter) == 1


def test_the_released_way_of_opening_in_two_steps_still_works(office):
    begun = begin_reading(office.path)
    begun.require_sound()
    begun.wait()
    with Office.open(office.path, AS_OF, begun=begun) as opened:
        opened.finish_opening()
        assert not opened.is_opening and everything(opened.book) == everything(office.book)
        opened.apply("Add", added([letter("2012-04-02")]), checked=None)
        assert opened.book.count(Letter) == 1
