"""Runs one action, and is killed part way: python -m tests.store.killed ACTION FILE STEP

It dies at the STEP-th thing that SQLite reports, or at the moment a finished file would take its place.
"""

import os
import shutil
import signal
import sys
from pathlib import Path

from pvu_desk.office import safekeeping
from pvu_desk.office.editing import save_records
from pvu_desk.office.issuing import issue_credits
from pvu_desk.office.office import Office
from pvu_desk.store import backups, connection, formats, schema
from tests.support import AS_OF, CASES, CIC, CO, bills, import_paths

NEXT_FORMAT = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "next", "{current}"
def upgrade():
    op.add_column("usage", sa.Column("added", sa.Text))
    op.execute("UPDATE usage SET added = hex(randomblob(900))")
    op.create_table("added", sa.Column("id", sa.Integer))
"""


def with_next_format(folder):
    """The migrations and the list of formats, as a later release would have them."""
    migrations = shutil.copytree(formats.MIGRATIONS, folder / "migrations", dirs_exist_ok=True)
    (migrations / "versions" / "next.py").write_text(NEXT_FORMAT.format(current=schema.FORMATS[-1]))
    return migrations, (*schema.FORMATS, "next")


def act(action, path):
    if action == "restore":
        safekeeping.restore(path, backups.list_backups(path)[-1].path, AS_OF)[0].close()
        return
    with Office.open(path, AS_OF) as office:
        {
            "save": lambda: save_records(office, "Add", bills("2011-12", 300, direction="originating")),
            "import": lambda: import_paths(office, *(CASES / "audits" / "office").iterdir()),
            "issue": lambda: issue_credits(office, [(CO, CIC)]),
            "backup": lambda: safekeeping.back_up(office, "by request"),
            "migration": lambda: None,
        }[action]()


def main(action, path, fatal_step):
    steps, connect, replace = [0], connection.connect, Path.replace

    def step(*_):
        steps[0] += 1
        if steps[0] == fatal_step:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    def watched(target):
        opened = connect(target)
        opened.execute("PRAGMA cache_size = 1")  # so that half-done work really reaches the disk
        opened.set_trace_callback(
            lambda sql: sql.lstrip().startswith(("INSERT", "UPDATE", "CREATE", "ALTER", "COMMIT")) and step()
        )
        return opened

    connection.connect = backups.connect = watched
    Path.replace = lambda source, target: (step(), replace(source, target))[1]
    if action == "migration":
        formats.MIGRATIONS, schema.FORMATS = with_next_format(path.parent)
    act(action, path)
    print(steps[0])


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
