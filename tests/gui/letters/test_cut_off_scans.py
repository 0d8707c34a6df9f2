import pytest

from pvu_desk.gui.widgets.pages import PagesView
from tests.documents.test_scans import tiff_of


@pytest.mark.parametrize("share_kept", [0.1, 0.5, 0.9])
def test_a_scan_that_is_cut_off_opens_beside_the_form(clerk, new_office, tmp_path, share_kept):
    content = tiff_of(3, compression="tiff_lzw")
    (scan := tmp_path / "fax.tif").write_bytes(content[: int(len(content) * share_kept)])
    clerk.open(new_office())
    clerk.drop(scan)
    view = clerk.top.findChild(PagesView)
    assert view.isVisible() and not view.grab().isNull() and "Enter this letter" in clerk.reads()
