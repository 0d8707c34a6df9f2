"""Backups: taken through SQLite, read back before they count, and thinned out by generation."""

import re
import shutil
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from datetime import datetime, timedelta
from os.path import normcase
from pathlib import Path

from msgspec import Struct

from pvu_desk.display import short_date
from pvu_desk.permissions import share_like
from pvu_desk.problems import Refusal
from pvu_desk.progress import Progress, unwatched
from pvu_desk.safe_files import make_folder, replacing
from pvu_desk.store import schema
from pvu_desk.store.connection import Damaged, connect, plain_errors, transaction
from pvu_desk.store.formats import format_of, verify
from pvu_desk.store.history import last_action_id
from pvu_desk.store.reading import read_book

NEWEST_KEPT, DAYS_KEPT, MONTHS_KEPT = 10, 14, 24
# A file that a restore displaced, and the last one in an older format, are never thinned out.
KEPT_FOREVER = ("replaced by a restore", "damaged", "before upgrade")
_NAME = re.compile(r"(?P<stem>.*) (?P<at>\d{4}-\d\d-\d\d \d{6}) (?P<occasion>[a-z ]+)")
_CLOCKS_DIFFER_BY = timedelta(minutes=5)
_STAMP = "%Y-%m-%d %H%M%S"


class Backup(Struct, frozen=True):
    path: Path
    at: datetime
    occasion: str

    @property
    def is_dated_ahead(self) -> bool:
        """The clock was wrong then, or is wrong now, so its date cannot be compared with those of the others."""
        return self.at > datetime.now() + _CLOCKS_DIFFER_BY

    @property
    def label(self) -> str:
        return f"the backup of {short_date(self.at)} at {self.at:%H:%M}"


def backup_folder(path: Path) -> Path:
    return path.with_name(f"{path.stem} backups")


def make_backup_folder(path: Path) -> Path:
    """Whoever may use the office may use its backups, even those from before it was shared."""
    folder = backup_folder(path)
    make_folder(folder)
    for entry in (folder, *folder.glob("*")):
        if not entry.is_symlink():
            share_like(entry, path)
    return folder


def list_backups(path: Path, folder: Path | None = None) -> list[Backup]:
    """Newest first."""
    found = []
    with suppress(OSError):
        for file in (folder or backup_folder(path)).glob("*.pvu"):
            if (name := _NAME.fullmatch(file.stem)) and normcase(name["stem"]) == normcase(path.stem):
                with suppress(ValueError):
                    found.append(Backup(file, datetime.strptime(name["at"], _STAMP), name["occasion"]))
    return newest_first(found)


def newest_first(backups: Iterable[Backup]) -> list[Backup]:
    """Those dated in the future come last."""
    return sorted(backups, key=lambda backup: (not backup.is_dated_ahead, backup.at), reverse=True)


def is_backup(path: Path) -> bool:
    return bool(_NAME.fullmatch(path.stem))


def read_back(path: Path) -> None:
    """Raises Damaged unless the file is sound and its records can be read."""
    current = format_of(path) == schema.FORMATS[-1]
    verify(path, thorough=True)
    if current:
        read_book(path)


def copy_verified(source: Path, target: Path, progress: Progress = unwatched) -> None:
    with replacing(target, like=source) as partial:
        with plain_errors(source), closing(connect(source)) as live, closing(connect(partial)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")  # a partial copy is thrown away whole
            live.backup(copy, pages=2048, progress=lambda _, left, pages: progress(pages - left, pages))
        try:
            read_back(partial)
        except Damaged as error:
            raise Damaged(str(error).replace(str(partial), f"The copy of {source.name}")) from error


def take_backup(path: Path, occasion: str, progress: Progress = unwatched) -> Path:
    target = _new_name(path, occasion)
    copy_verified(path, target, progress)
    return target


def copy_to_second_folder(backup: Path, folder: Path) -> None:
    """A plain copy, since SQLite is not to be trusted on a share; compared before it counts."""
    import filecmp

    with replacing(folder / backup.name, like=backup) as partial:
        shutil.copyfile(backup, partial)
        if not filecmp.cmp(backup, partial, shallow=False):
            raise Refusal(f"The copy in {folder} did not read back as it was written.")


def thin_out(path: Path, folder: Path) -> None:
    backups = [backup for backup in list_backups(path, folder) if backup.occasion not in KEPT_FOREVER]
    for series in _by_clock(backups):
        for backup in set(series) - _generations(series):
            with suppress(OSError):
                backup.path.unlink()


def _by_clock(backups: Sequence[Backup]) -> tuple[list[Backup], list[Backup]]:
    """Those dated in the future are a series of their own, so that neither series displaces the other."""
    return (
        [backup for backup in backups if not backup.is_dated_ahead],
        [backup for backup in backups if backup.is_dated_ahead],
    )


def _generations(backups: Sequence[Backup]) -> set[Backup]:
    kept = set(backups[:NEWEST_KEPT])
    for period, count in (("%Y-%m-%d", DAYS_KEPT), ("%Y-%m", MONTHS_KEPT), ("%Y", len(backups))):
        last_by_period = {backup.at.strftime(period): backup for backup in reversed(backups)}
        kept.update(list(last_by_period.values())[-count:])
    return kept


def last_good_backup(path: Path) -> Backup | None:
    """Where dates cannot be compared, it is the one with the longer history."""
    last_actions: dict[Backup, int] = {}
    for series in _by_clock(list_backups(path)):
        for backup in series:
            with suppress(Refusal):
                read_back(backup.path)
                with transaction(backup.path) as connection:
                    last_actions[backup] = last_action_id(connection)
                break
    return max(last_actions, key=last_actions.__getitem__, default=None)


def put_back(path: Path, backup: Path, progress: Progress = unwatched) -> Path | None:
    """Replaces the file with a backup, and returns where the replaced one is kept. The caller holds the lock."""
    read_back(backup)
    kept = None
    if path.exists():
        try:
            kept = take_backup(path, "replaced by a restore", progress)
        except Damaged:
            kept = _new_name(path, "damaged")
            with replacing(kept, like=path) as partial:
                shutil.copyfile(path, partial)
    # A journal left by the old file would be played into the new one.
    journal = path.with_name(path.name + "-journal")
    if journal.exists():
        make_backup_folder(path)
        journal.replace(backup_folder(path) / f"{(kept or path).name}.journal")
    copy_verified(backup, path, progress)
    return kept


def _new_name(path: Path, occasion: str) -> Path:
    folder = make_backup_folder(path)
    # One stamp each, so that two backups of one second still sort in the order they were taken.
    at, taken = datetime.now().replace(microsecond=0), {backup.at for backup in list_backups(path)}
    while at in taken:
        at += timedelta(seconds=1)
    return folder / f"{path.stem} {at.strftime(_STAMP)} {occasion}.pvu"
