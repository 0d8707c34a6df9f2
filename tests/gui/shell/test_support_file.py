import pytest

from tests.support import CO


@pytest.mark.parametrize("office_is_open", [False, True])
def test_the_clerk_reads_the_support_file_before_she_saves_it(clerk, new_office, tmp_path, office_is_open):
    if office_is_open:
        clerk.open(new_office())
    clerk.menu("Save a support file")
    shown = clerk.top.text.toPlainText()
    assert ("The file is sound" in shown) == office_is_open and CO not in shown
    clerk.next_file = tmp_path / "help"
    clerk.click("Save")
    assert (tmp_path / "help.txt").read_text("utf-8") == shown and "help.txt" in clerk.reads()
