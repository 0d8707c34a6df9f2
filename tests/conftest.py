import os

import pytest
from hypothesis import HealthCheck, settings

from pvu_desk import crash_log
from pvu_desk.office.editing import save_records
from pvu_desk.office.office import Office
from pvu_desk.resources import RESOURCES
from tests.support import AS_OF, CASES, LEWIS, basics, import_paths

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # off the screen, Qt has no fonts there
    os.environ["QT_QPA_FONTDIR"] = str(RESOURCES / "fonts")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


# Beside the window's tests and the property tests: those that start other programs, or go through many offices.
_SLOW_PATHS = (
    "tests/documents/notices/test_dates_and_clauses.py",
    "tests/documents/workbooks/",
    "tests/office/test_demo.py",
    "tests/office/test_says_what_it_does.py",
    "tests/store/test_durability.py",
    "tests/windows/",
)


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of the quick run")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        is_property_test = getattr(item.obj, "is_hypothesis_test", False)
        if "qapp" in item.fixturenames or is_property_test or item.nodeid.startswith(_SLOW_PATHS):
            item.add_marker("slow")


def pytest_addoption(parser):
    parser.addoption("--windows-setup", metavar="EXE", help="the installer that tests/installer installs and removes")


@pytest.fixture(autouse=True)
def own_log(tmp_path, monkeypatch):
    monkeypatch.setattr(crash_log, "log_path", lambda: tmp_path / "log" / "errors.log")


@pytest.fixture
def new_office(tmp_path):
    """Makes an office file that holds the basics and these records."""
    opened = []

    def make(*records, tariff=LEWIS, as_of=AS_OF, bare=False, **settings):
        opened.append(Office.new(tmp_path / f"office{len(opened) or ''}.pvu", as_of))
        save_records(opened[-1], "Set up", [*([] if bare else basics(tariff, **settings)), *records])
        opened[-1].undo_stack.clear()
        return opened[-1]

    yield make
    for office in opened:
        office.close()


@pytest.fixture
def case_office(new_office):
    def make(name):
        office = new_office(bare=True)
        import_paths(office, CASES / name / "office")
        return office

    return make
