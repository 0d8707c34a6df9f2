import re
from importlib import metadata

import pytest

from installer.licenses import TEXTS, components_of, package_section, shipped_packages, third_party_notices

WITHOUT_A_TEXT = {"public domain", "see Qt's list"}
PACKAGES = shipped_packages()


@pytest.mark.parametrize("package", PACKAGES, ids=lambda package: package.name)
def test_every_package_has_terms_and_each_of_its_components_a_license_text(package):
    assert len(package_section(package).splitlines()) > 6
    printed = {path.stem for path in TEXTS.iterdir()} | WITHOUT_A_TEXT
    for component in components_of(package):
        for required in component.license.split(" AND "):
            choices = {choice.strip("() ") for choice in re.split(" OR |/", required)}
            assert choices & printed, component


def test_the_notices_give_qts_source_and_the_code_inside_qt_duckdb_and_calamine():
    notices, version = third_party_notices(), metadata.version("PySide6-Essentials")
    assert f"https://download.qt.io/archive/qt/{'.'.join(version.split('.')[:2])}/" in notices
    assert f"(tag v{version})" in notices and "GNU LESSER GENERAL PUBLIC LICENSE" in notices
    for component in ("HarfBuzz", "PCRE2", "RE2", "Zstandard", "calamine", "quick-xml"):
        assert f"\n  {component} " in notices


def test_a_package_with_no_terms_stops_the_build(tmp_path):
    (about := tmp_path / "bare-1.0.dist-info").mkdir()
    (about / "METADATA").write_text("Name: bare\nVersion: 1.0\n")
    with pytest.raises(SystemExit, match="bare comes with no license file"):
        package_section(metadata.Distribution.at(about))
