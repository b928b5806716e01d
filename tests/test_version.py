"""The places that state the version agree with the library."""

from pathlib import Path

import demshep

ROOT = Path(__file__).resolve().parents[1]


def test_the_package_the_citation_and_the_plugin_have_the_librarys_version():
    version = demshep.library_version()
    assert demshep.__version__ == version
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nchangelog={version} " in (ROOT / "qgis_plugin/demshep_qgis/metadata.txt").read_text(encoding="utf-8")
