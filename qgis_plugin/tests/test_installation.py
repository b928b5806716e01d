import shutil
from pathlib import Path

import demshep


def test_qgis_process_runs_the_algorithm_and_a_model(profile, qgis, command, dem, tmp_path, assert_same_raster):
    command("resample", dem, tmp_path / "fine.tif", "--resolution", 10)
    command("derive", tmp_path / "fine.tif", tmp_path / "slope.tif", "--product", "slope")

    done = profile.process(
        "run", "demshep:resample", "--", f"INPUT={dem}", "TARGET_RESOLUTION=10", f"OUTPUT={tmp_path}/a.tif"
    )
    assert done.returncode == 0, done.stderr
    assert_same_raster(tmp_path / "a.tif", tmp_path / "fine.tif")

    assert qgis.save_model(tmp_path / "slope.model3")
    done = profile.process("run", tmp_path / "slope.model3", "--", f"DEM={dem}", f"slope:OUT={tmp_path}/b.tif")
    assert done.returncode == 0, done.stderr
    assert_same_raster(tmp_path / "b.tif", tmp_path / "slope.tif")


def test_without_a_fitting_library_the_plugin_says_how_to_get_one_or_uses_an_installed_package(
    profile, library, dem, tmp_path, read
):
    arguments = "run", "demshep:resample", "--", f"INPUT={dem}", "FACTOR=2", "METHOD=3", f"OUTPUT={tmp_path}/o.tif"
    (bundled,) = profile.plugin.glob("libraries/*/*")
    bundled.write_text("built for another machine")
    done = profile.process(*arguments)
    assert done.returncode != 0
    assert "library does not load" in done.stderr
    assert "damaged or made for another platform" in done.stderr

    shutil.rmtree(bundled.parent)
    done = profile.process(*arguments)
    assert f"holds no library for {bundled.parent.name}" in done.stderr
    assert "pip install" in done.stderr

    package = shutil.copytree(Path(demshep.__file__).parent, profile.folder / "python/demshep")
    (package / "lib").mkdir(exist_ok=True)
    shutil.copy(library, package / "lib")
    done = profile.process(*arguments)
    assert done.returncode == 0, done.stderr
    assert read(tmp_path / "o.tif")[0].shape == (96, 128)


def test_a_library_that_macos_refuses_is_explained_without_advice_that_cannot_work(profile, dem, tmp_path):
    # Python runs this module when it starts. It makes the loader answer as macOS does in a hardened program.
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\n"
        "def refuse(event, arguments):\n"
        "    if event == 'ctypes.dlopen' and 'libdemshep' in str(arguments[0]):\n"
        "        raise OSError('mapping process and mapped file (non-platform) have different Team IDs')\n"
        "sys.addaudithook(refuse)\n"
    )
    profile.environment["PYTHONPATH"] = str(tmp_path)
    done = profile.process("run", "demshep:resample", "--", f"INPUT={dem}", "FACTOR=2", f"OUTPUT={tmp_path}/o.tif")
    assert done.returncode != 0
    assert "different Team IDs" in done.stderr
    assert "only libraries that its own makers signed" in done.stderr
    assert "pip install" not in done.stderr
    assert "wheel" not in done.stderr


def test_the_plugin_can_be_reinstalled_after_it_has_run(qgis, plugin_zip, dem, tmp_path, assert_same_raster):
    qgis.run("resample", INPUT=dem, FACTOR=2, OUTPUT=tmp_path / "before.tif")
    qgis.install(plugin_zip)
    qgis.run("resample", INPUT=dem, FACTOR=2, OUTPUT=tmp_path / "after.tif")
    assert_same_raster(tmp_path / "after.tif", tmp_path / "before.tif")
