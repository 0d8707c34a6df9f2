"""Unpacking a .zip of reports and letters into a folder that lasts until the program ends."""

import zipfile
import zlib
from pathlib import Path, PurePosixPath

from pvu_desk.intake.files.opening import open_zip, refusal
from pvu_desk.scratch import scratch_folder


def unzipped(path: Path, most_files: int) -> Path:
    folder = scratch_folder()
    try:
        with open_zip(path.name, path) as archive:
            names = [name for name in archive.namelist() if "__MACOSX" not in PurePosixPath(name).parts]
            if len(names) > most_files:
                raise refusal(path.name, f"It holds more than {most_files:,} files.")
            archive.extractall(folder, names)  # which keeps every name inside the folder
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        cause = "It cannot be unpacked; it may be damaged or have a password. Unpack it, and drop the folder."
        raise refusal(path.name, cause) from error
    return folder
