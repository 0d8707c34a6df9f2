"""Writing every record out as tables that import back."""

from contextlib import ExitStack
from pathlib import Path

from pvu_desk.documents.exports.tables_csv import DOCUMENTS_FOLDER, document_file_name, table_csv
from pvu_desk.office.office import Office
from pvu_desk.progress import Progress, unwatched, watched
from pvu_desk.records.kept import Document
from pvu_desk.records.tables import TABLES
from pvu_desk.safe_files import exporting, make_export_folder


def export_tables(office: Office, folder: Path, progress: Progress = unwatched) -> int:
    """Empty tables too, so that an older export in the folder leaves nothing stale. Returns the number of records."""
    book = office.book
    make_export_folder(folder)
    # Every file is written before any takes its place.
    with ExitStack() as files:
        for table in watched(TABLES.values(), progress):
            files.enter_context(exporting(folder / f"{table.name}.csv")).write_bytes(
                table_csv(table, book.all(table.record))
            )
        for document in book.all(Document):
            progress(0, 0)
            make_export_folder(folder / DOCUMENTS_FOLDER)
            files.enter_context(exporting(folder / DOCUMENTS_FOLDER / document_file_name(document))).write_bytes(
                office.content(document.sha256, even_damaged=True)
            )
    return sum(book.count(table.record) for table in TABLES.values())
