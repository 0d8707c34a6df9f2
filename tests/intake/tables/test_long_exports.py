"""The short cuts that make a long export quick must give what reading each line in full gives."""

import random
from itertools import count

import pytest
from msgspec.structs import replace

from pvu_desk.intake.files.sheets import text_sheet
from pvu_desk.intake.tables.alike_lines import AlikeLines
from pvu_desk.intake.tables.layout import guess_layout
from pvu_desk.intake.tables.plan import Part
from pvu_desk.office.importing import Gathered, commit_import, gather, plan_import
from pvu_desk.office.office import Office
from pvu_desk.problems import Refusal
from pvu_desk.progress import Cancelled
from pvu_desk.records.book import added
from pvu_desk.records.facts import Usage
from tests.support import bill, import_paths

MINUTES = ["100", "7", "0", "12.50", "1,234"] * 4 + ["", "-5", "(5)", "#N/A", "$3", "1,23", " 8 ", "'9", "-", "²"]
CELLS = {
    "CIC": ["288"] * 9 + ["", "Total", "CIC"],
    "Bill date": ["3/10/12", "4/10/12"] * 5 + ["", "#REF!"],
    "Month": ["Feb-12", "Mar-12"] * 5 + ["x"],
    "Direction": ["T", "O"],
    "Jurisdiction": ["Intrastate", "Intrastate VoIP", "Interstate", "Local", "Unknown", "x"],
    "Rate element": ["Local Switching", "8YY query", "Local Switching adjustment"],
    "Rate": ["0.01"],
    "Interstate rate": ["0.005"],
    "Amount": ["1.00", "0.97", "0", "", "$1.00", "2CR", "x", "#N/A"],
    "Billed PVU": ["", "40"],
}
SHAPES = [
    "Direction|Jurisdiction|Rate element|MOU|Rate|Amount",
    "Direction|Rate element|Intrastate MOU|VoIP MOU|Rate|Interstate rate|Amount",
    "Direction|Jurisdiction|Non-VoIP MOU|VoIP MOU|Billed PVU",
    "Direction|Intrastate MOU|Interstate MOU|Unknown MOU",
    "Orig intrastate MOU|Term intrastate MOU|Interstate MOU|Amount",
]


@pytest.mark.parametrize("answers", [{}, {"voip-minutes": "apart", "bad-cells": "leave-out", "repeats": "sum"}])
@pytest.mark.parametrize("shape", SHAPES)
def test_lines_like_an_earlier_one_read_as_they_do_in_full(new_office, monkeypatch, shape, answers):
    chance, headings = random.Random(1), ["CIC", "Bill date", "Month", *shape.split("|")]
    rows = [[chance.choice(CELLS.get(name, MINUTES)) for name in headings] for _ in range(800)]
    sheet = text_sheet("bills", "\n".join(map("\t".join, [headings, *rows])))
    book, found = new_office().book, Gathered([Part(sheet, guess_layout(sheet, "usage"))])

    def planned():
        plan = plan_import(book, found, answers)
        return [replace(entry, source=None) for entry in plan.entries], plan.questions, plan.changes, plan.summary()

    read, quick = AlikeLines.read, []
    monkeypatch.setattr(AlikeLines, "read", lambda *given: quick.append(read(*given)) or quick[-1])
    quickly = planned()
    assert sum(map(bool, quick)) > 50
    monkeypatch.setattr(AlikeLines, "read", lambda *_: None)
    assert planned() == quickly


@pytest.fixture
def export(tmp_path):
    (path := tmp_path / "bills.csv").write_text("CIC,Direction,Bill date,Month,MOU\n288,T,3/10/12,Feb-12,5\n")
    return path


def test_a_plan_is_checked_again_if_it_or_the_office_has_changed(new_office, export):
    office = new_office()
    altered, stale = (plan_import(office.book, gather(office.book, [export]), {}) for _ in range(2))
    altered.changes[:] = added([bill("2012-02", -5)])
    with pytest.raises(Refusal, match="negative"):
        commit_import(office, altered)
    import_paths(office, export)
    with pytest.raises(Refusal, match="already on file"):
        commit_import(office, stale)


def test_cancelling_at_any_point_saves_nothing(new_office, export):
    office = new_office()
    for stop in count():
        calls = count()

        def progress(done, total, stop=stop, calls=calls):
            if next(calls) == stop:
                raise Cancelled

        try:
            found = gather(office.book, [export], progress=progress)
            commit_import(office, plan_import(office.book, found, {}, progress), progress)
        except Cancelled:
            assert not office.book.all(Usage)
            assert not Office.open(office.path, office.as_of, read_only=True).book.all(Usage)
        else:
            break
    assert stop > 5
    assert office.book.all(Usage) == [bill("2012-02", 5)]
