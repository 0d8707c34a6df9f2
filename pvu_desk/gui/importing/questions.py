"""The questions that an import raises, each as a banner with its choices."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QComboBox, QLayout

from pvu_desk.gui.widgets.basics import chooser, clear, column, label, offer, panel, row
from pvu_desk.gui.widgets.prompts import guarded
from pvu_desk.office.sheets import QUESTIONS
from pvu_desk.problems import Problem


def ask_questions(
    place: QLayout, raised: Mapping[str, Problem], answers: Mapping[str, str], answered: Callable[[str], None]
) -> dict[str, QComboBox]:
    """Replaces what `place` held. `answered` takes the name of a question whose choice has changed."""
    clear(place)
    boxes = {}
    for name, example in raised.items():
        choices = {"": "(choose)", **QUESTIONS[name].choices}
        box = boxes[name] = chooser(QUESTIONS[name].text, choices)
        offer(box, choices, answers.get(name, ""))
        box.currentIndexChanged.connect(guarded(box, partial(answered, name)))
        words = column(label(QUESTIONS[name].text, bold=True), label(f"For example, {example}", "quiet"), gap=0)
        place.addWidget(panel(row((words, 1), box, margin=0.35), "banner"))
    return boxes
