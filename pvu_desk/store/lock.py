"""One writer at a time. The system holds the lock, so it ends with the program, however that ends."""

import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from pvu_desk.display import short_date
from pvu_desk.problems import Refusal
from pvu_desk.safe_files import explain_os_error
from pvu_desk.store.history import current_user

# These two files hold no records, and they outlive a crash. Any narrower mode would shut out the next person, on
# Windows too, where filelock makes it an owner-only access list. The folder decides who can reach them.
_ANY_ACCOUNT = 0o666


class CannotWrite(Refusal):
    """The file can be looked at, but not changed."""


class WriterLock:
    def __init__(self, path: Path) -> None:
        from filelock import FileLock, Timeout

        # Who has it is told in a second file, because Windows lets nobody read a locked one.
        self._holder = path.with_name(path.name + ".who")
        lock_file = path.with_name(path.name + ".lock")
        self._lock = FileLock(lock_file, timeout=0, mode=_ANY_ACCOUNT, thread_local=False)
        if not path.parent.is_dir():
            raise Refusal(f"The folder {path.parent} does not exist.")
        try:
            self._lock.acquire()
        except Timeout:
            raise CannotWrite(
                f"{path.name} is in use by {self._read_holder()}. You can look at it, but not change it, "
                "until it is closed there."
            ) from None
        except OSError as error:
            if isinstance(error, PermissionError) and os.path.lexists(lock_file) and os.access(path.parent, os.W_OK):
                raise CannotWrite(
                    f"{lock_file.name} belongs to another account, so you can look at {path.name} but not change it. "
                    "Ask that person to open and close the office once with this version of PVU Desk. Or, if nobody "
                    f"has it open, delete {lock_file}."
                ) from error
            raise CannotWrite(explain_os_error(error, path)) from error
        with suppress(OSError):
            lock_file.chmod(_ANY_ACCOUNT)  # an earlier release left it private
        now = datetime.now()
        with suppress(OSError):
            self._holder.unlink()  # a crash may have left another account's
        with suppress(OSError):
            self._holder.write_text(f"{current_user()} since {now:%H:%M} on {short_date(now)}", "utf-8")
            self._holder.chmod(_ANY_ACCOUNT)

    def release(self) -> None:
        if self._lock.is_locked:
            with suppress(OSError):
                self._holder.unlink()
            self._lock.release()

    def _read_holder(self) -> str:
        try:
            return self._holder.read_text("utf-8", "replace")[:200]
        except OSError:
            return "another clerk or program"
