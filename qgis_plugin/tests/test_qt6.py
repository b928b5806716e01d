"""What QGIS 4 asks of all the plugin's code, as far as mypy cannot tell.

mypy holds the plugin's use of Qt to PyQt6's own types (build/qt6). QGIS's classes have no types there, and they
change in the same way: a member of an enum can be reached only through its enum.
"""

import ast
import json
import subprocess
import sys
from pathlib import Path

PLUGIN = Path(__file__).resolve().parents[1] / "demshep_qgis"
# This module chooses between the spellings of each version.
SOURCES = sorted(set(PLUGIN.rglob("*.py")) - {PLUGIN / "versions.py"})

# It is given pairs of a class and a name, and prints those that are members of one of that class's enums.
FIND_UNSCOPED = """
import json, sys
import qgis.core, qgis.gui
for owner, name in json.load(sys.stdin):
    kind = type(getattr(getattr(qgis.core, owner, None) or getattr(qgis.gui, owner), name))
    if kind.__module__.startswith("qgis.") and type(kind).__name__.lower().startswith("enum"):
        print(f"{owner}.{name}")
"""


def nodes(code, kind):
    return [node for node in ast.walk(ast.parse(code)) if isinstance(node, kind)]


def unscoped_members(codes):
    attributes = [node for code in codes for node in nodes(code, ast.Attribute) if isinstance(node.value, ast.Name)]
    pairs = [(node.value.id, node.attr) for node in attributes if node.value.id.startswith(("Qgs", "Qgis"))]
    found = subprocess.check_output([sys.executable, "-c", FIND_UNSCOPED], input=json.dumps(pairs), text=True)
    return found.split()


def test_members_of_qgis_enums_are_reached_through_their_enum():
    control = "QgsFeatureSink.FastInsert, QgsFeatureSink.Flag.FastInsert"
    codes = [control, *(path.read_text(encoding="utf-8") for path in SOURCES)]
    assert unscoped_members(codes) == ["QgsFeatureSink.FastInsert"]


def test_qt_comes_through_qgis_and_no_method_has_its_python_2_name():
    assert len(SOURCES) > 20
    for path in SOURCES:
        code = path.read_text(encoding="utf-8")
        modules = [node.module or "" for node in nodes(code, ast.ImportFrom)]
        modules += [name.name for node in nodes(code, ast.Import) for name in node.names]
        assert not [module for module in modules if module.startswith(("PyQt", "sip"))], path
        assert not {node.attr for node in nodes(code, ast.Attribute)} & {"exec_", "print_"}, path
