"""A carrier holds each credit's number on a memo, so nothing may bring it into use again."""

import shutil
from decimal import Decimal

import pytest

from pvu_desk.office import safekeeping
from pvu_desk.office.history import changes_of, list_actions, replaced_file, reverse_action, undo
from pvu_desk.office.issuing import issue_credits, record_earlier_credit, void_credits
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.records.kept import Credit
from pvu_desk.rules.credits.balances import ALL_TIME
from tests.support import AS_OF, CIC, CO, bill, carrier

OTHER = "0999"


@pytest.fixture
def office(new_office):
    """Closed, with credits 1 and 2, and a backup that has only the first."""
    office = new_office(bill("2012-02"), carrier(cic=OTHER), bill("2012-02", cic=OTHER))
    issue_credits(office, [(CO, OTHER)])
    safekeeping.back_up(office, "daily")
    issue_credits(office, [(CO, CIC)])
    office.close()
    return office


@pytest.fixture
def backup(office, tmp_path):
    return shutil.copyfile(safekeeping.all_backups(office)[0].path, tmp_path / "on a drive.pvu")


def next_number(path):
    with Office.open(path, AS_OF) as office:
        return issue_credits(office, [(CO, CIC)])[0].number


def test_a_restore_cannot_be_undone_as_a_change_and_says_how_it_is(office, backup):
    restored, kept = safekeeping.restore(office.path, backup, AS_OF)
    with restored:
        entry = list_actions(restored)[0]
        for attempt in (lambda: reverse_action(restored, entry.id, "Undo"), lambda: undo(restored)):
            with pytest.raises(Refusal, match="restoring the file that it replaced"):
                attempt()
        assert replaced_file(restored, entry) == kept
    assert next_number(office.path) == 3


@pytest.mark.parametrize("note_is_lost", [False, True])
def test_a_kill_just_past_a_restores_swap_uses_no_number_again(office, backup, monkeypatch, note_is_lost):
    def killed(*_):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(Office, "open", killed)
        safekeeping.restore(office.path, backup, AS_OF)
    if note_is_lost:
        (safekeeping.backup_folder(office.path) / "last credit number.txt").write_text("garbled")
    assert next_number(office.path) == 3


@pytest.mark.parametrize(
    "make",
    [
        lambda office: issue_credits(office, [(CO, CIC)])[0],
        lambda office: void_credits(office, [1], "Wrong")[0],
        lambda office: record_earlier_credit(office, (CO, CIC), ALL_TIME, AS_OF, Decimal(5)),
    ],
    ids=["issue", "void", "earlier credit"],
)
def test_a_backup_copied_over_the_file_by_hand_uses_no_number_again(office, backup, make):
    shutil.copyfile(backup, office.path)
    with Office.open(office.path, AS_OF) as copied:
        assert make(copied).number == 3


def test_a_restored_file_remembers_the_number_without_its_backups_even_after_an_older_releases_undo(office, backup):
    with safekeeping.restore(office.path, backup, AS_OF)[0] as restored:
        noted = changes_of(restored, restored.last_action)
        restored.apply("Undo: Restore", [change.reversed() for change in noted])
    shutil.rmtree(safekeeping.backup_folder(office.path))
    assert next_number(office.path) == 3


def test_the_second_folder_remembers_when_the_computer_is_lost(office, tmp_path):
    (share := tmp_path / "share").mkdir()
    with Office.open(office.path, AS_OF) as opened:
        safekeeping.choose_second_folder(opened, share)
        safekeeping.back_up(opened, "daily")
        void_credits(opened, [1, 2], "Wrong")
        safekeeping.back_up(opened, "daily")
    shutil.rmtree(safekeeping.backup_folder(office.path))
    office.path.unlink()
    with safekeeping.restore(office.path, min(share.iterdir()), AS_OF)[0] as restored:
        assert (restored.book.count(Credit), void_credits(restored, [1], "Wrong")[0].number) == (2, 5)


def test_a_damaged_backup_does_not_stop_an_issue(office):
    safekeeping.all_backups(office)[0].path.write_bytes(b"damaged")
    with Office.open(office.path, AS_OF) as opened:
        assert [reversal.number for reversal in void_credits(opened, [1, 2], "Wrong")] == [3, 4]


def test_a_restore_over_a_damaged_file_cannot_be_undone(office, backup):
    office.path.write_bytes(b"damaged")
    with safekeeping.restore(office.path, backup, AS_OF)[0] as restored, pytest.raises(Refusal, match="was damaged"):
        replaced_file(restored, list_actions(restored)[0])
