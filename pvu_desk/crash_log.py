"""Unexpected errors: written to a log for support, and put in plain words for the clerk."""

import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from pvu_desk import __version__
from pvu_desk.problems import Refusal
from pvu_desk.safe_files import make_folder

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    from platformdirs import user_log_path

    return user_log_path("PVU Desk", appauthor=False) / "errors.log"


def log_unexpected(error: BaseException) -> str:
    """Once in full, and once in outline. A message can quote anything, so it could not be sifted out later."""
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} PVU Desk {__version__}"
    try:
        make_folder(log_path().parent)
        _append(log_path(), f"{heading}\n{''.join(traceback.format_exception(error))}\n")
        _append(_outlines_path(), f"{heading}\n{outline(error)}\n\n")
        details = f"The details are in {log_path()}. Help, Save a support file, makes a report that is safe to send."
    except (OSError, Refusal):
        details = f"The details could not be logged: {error!r}."
    return f"Something went wrong that PVU Desk did not expect. Everything saved before it is safe. {details}"


def outline(error: BaseException) -> str:
    """The kind of an error and of its causes, and where each arose. Only names from the code: no message, no path."""
    chain = [error]
    while (cause := chain[-1].__cause__ or chain[-1].__context__) and cause not in chain:
        chain.append(cause)
    return "\ncaused by ".join(map(_kind_and_place, chain))


def logged_outlines() -> list[str]:
    """Oldest first."""
    paths = (_older(_outlines_path()), _outlines_path())
    text = "".join(path.read_text("utf-8", "replace") for path in paths if path.exists())
    return [entry for entry in text.split("\n\n") if entry]


def _kind_and_place(error: BaseException) -> str:
    code = f" (errno {error.errno})" if isinstance(error, OSError) and isinstance(error.errno, int) else ""
    places = (
        f"\n  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_qualname}"
        for frame, line in traceback.walk_tb(error.__traceback__)
    )
    return f"{type(error).__name__}{code}{''.join(places)}"


def _outlines_path() -> Path:
    return log_path().with_name("outlines.log")


def _older(path: Path) -> Path:
    return path.with_suffix(".old.log")


def _append(path: Path, entry: str) -> None:
    with suppress(OSError):  # there is none yet, or Windows will not move it while someone reads it
        if path.stat().st_size > _LARGEST_LOG:
            path.replace(_older(path))
    with path.open("a", encoding="utf-8", errors="replace") as log:
        log.write(entry)
