"""One writer at a time. The system holds the lock, so it ends with the program, however that ends."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from pvu_desk.display import short_date
from pvu_desk.problems import Refusal
from pvu_desk.safe_files import explain_os_error
from pvu_desk.store.history import current_user


class CannotWrite(Refusal):
    """The file can be looked at, but not changed."""


class WriterLock:
    def __init__(self, path: Path) -> None:
        from filelock import FileLock, Timeout

        # Who has it is told in a second file, because Windows lets nobody read a locked one.
        self._holder = path.with_name(path.name + ".who")
        self._lock = FileLock(path.with_name(path.name + ".lock"), timeout=0, mode=0o600, thread_local=False)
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
            raise CannotWrite(explain_os_error(error, path)) from error
        now = datetime.now()
        with suppress(OSError):
            self._holder.touch(0o600)
            self._holder.write_text(f"{current_user()} since {now:%H:%M} on {short_date(now)}", "utf-8")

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
