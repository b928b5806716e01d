"""The package as it is documented, typed and shipped."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import demshep
import numpy as np
import pytest
from demshep import _assess, _options, _points

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def example_files(plane, write_dem, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_dem(plane().astype(np.float32))
    Path("wells.csv").write_text("name,x,y\nA,440100,4119900\nB,440300,4119500\n")


def test_the_docstrings_examples_run(example_files):
    modules = {sys.modules[getattr(demshep, name).__module__] for name in demshep.__all__}
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0 and sum(result.attempted for result in results) > 20


def test_the_manuals_examples_run(example_files):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    assert len(blocks) > 3
    exec("\n".join(blocks), {})


@pytest.mark.parametrize(
    ("job", "kind", "positional"),
    [
        (None, _options.FileOptions, {"product"}),
        ("sample", _points.SampleOptions, set()),
        ("compare", _assess.CompareOptions, set()),
        ("assess", _assess.AssessOptions, set()),
    ],
)
def test_the_keywords_are_the_librarys_options(job, kind, positional):
    assert {*kind.__annotations__, *positional} == {option.name for option in demshep.list_options(job)}


def test_a_wheel_runs_the_main_job_outside_the_checkout_without_go(tmp_path):
    def run(*command, **environment):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    clean = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "DEMSHEP_LIBRARY")}
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", ROOT, **clean)
    (wheel,) = tmp_path.glob(f"demshep-{demshep.__version__}-py3-none-*.whl")
    assert not wheel.name.endswith("any.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel, **clean)
    script = """
import demshep
print(demshep.resample([[10, 20]], factor=2)[0].round(3), demshep.__file__)
print(open("/proc/self/maps").read())
"""
    output = run(sys.executable, "-c", script, PYTHONPATH="site", PATH="")
    assert output.startswith("[ 7.5 12.5 17.5 22.5]") and "site/demshep/lib/libdemshep.so" in output
    assert (tmp_path / "site" / "demshep" / "py.typed").exists()
