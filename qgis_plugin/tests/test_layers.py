"""A layer means what it shows, in the project that it is in."""

import json

import numpy as np
import pytest
from osgeo import gdal, ogr

SMOOTH, CUBIC, ADAPTIVE = 0, 3, 6


def cells(results):
    assert results["error"] is None
    dataset = gdal.Open(results["OUTPUT"])
    return np.where(dataset.GetRasterBand(1).GetMaskBand().ReadAsArray(), dataset.ReadAsArray(), np.nan)


def test_the_dialog_preselects_adaptive_and_scripts_keep_smooth(qgis):
    for name, position in (("resample", ADAPTIVE), ("derive", 2), ("sample", 2)):
        method = qgis.describe(name)["METHOD"]
        assert (method["default"], method["preselected"]) == (SMOOTH, position)
        assert "adaptive" in method["choices"][position].lower()


@pytest.mark.parametrize("method", [SMOOTH, CUBIC])
@pytest.mark.parametrize(
    ("shown", "voids"),
    [
        ({}, [1010]),
        ({"nodata": 1000}, [1000, 1010]),
        ({"own_nodata": False}, []),
        ({"nodata": 1000, "own_nodata": False}, [1000]),
    ],
)
def test_nodata_is_what_the_transparency_tab_says(qgis, write_dem, plane, tmp_path, method, shown, voids):
    layer = qgis.add_layer(write_dem(plane, nodata=1010), **shown)
    z = cells(qgis.run("resample", INPUT=layer, FACTOR=1, METHOD=method, OUTPUT=tmp_path / "o.tif"))
    np.testing.assert_array_equal(np.isnan(z), np.isin(plane, voids))


def test_null_is_unset_and_open_options_are_passed_on(qgis, write_dem, plane, tmp_path):
    layer = qgis.add_layer(f"{write_dem(plane - 1000)}|option:NUM_THREADS=1")
    null = ["SRC_NODATA", "DST_NODATA", "TARGET_RESOLUTION", "POWER", "BAND"]
    z = cells(qgis.run("resample", INPUT=layer, FACTOR=1, null=null, OUTPUT=tmp_path / "o.tif"))
    np.testing.assert_array_equal(z, plane - 1000)


def test_removing_the_layer_during_the_run_does_no_harm(qgis, dem, tmp_path):
    results = qgis.run("resample", INPUT=qgis.add_layer(dem), FACTOR=3, remove_layers=True, OUTPUT=tmp_path / "o.tif")
    assert cells(results).shape == (144, 192)


def shift_to(units):
    return (
        "+proj=pipeline +step +inv +proj=utm +zone=30 +ellps=intl +step +proj=push +v_3 +step +proj=cart +ellps=intl "
        "+step +proj=helmert +x=-50 +y=-70 +z=-90 +step +inv +proj=cart +ellps=GRS80 +step +proj=pop +v_3 +step "
        + units
    )


@pytest.mark.parametrize(
    ("target", "pipeline"),
    [
        ("EPSG:25830", shift_to("+proj=utm +zone=30 +ellps=GRS80")),
        ("EPSG:4258", shift_to("+proj=unitconvert +xy_in=rad +xy_out=deg")),
    ],
)
def test_reprojection_and_sample_share_the_projects_datum_shift(qgis, write_dem, plane, tmp_path, target, pipeline):
    dem, job = write_dem(plane, epsg=23030), {"DST_CRS": target, "OUTPUT": tmp_path / "o.tif"}
    usual = gdal.Open(qgis.run("resample", INPUT=dem, **job)["OUTPUT"]).GetGeoTransform()
    qgis.choose_operation("EPSG:23030", target, pipeline)
    try:
        z = cells(qgis.run("resample", INPUT=dem, **job))
        moved = gdal.Open(str(job["OUTPUT"])).GetGeoTransform()
        point = json.dumps({"type": "Point", "coordinates": gdal.ApplyGeoTransform(moved, 10.5, 10.5)})
        gdal.VectorTranslate(str(tmp_path / "p.gpkg"), point, options=f"-a_srs {target}")
        sampled = qgis.run("sample", INPUT=dem, POINTS=tmp_path / "p.gpkg", OUTPUT=tmp_path / "s.gpkg")
    finally:
        qgis.choose_operation("", "", "")
    assert abs(moved[0] - usual[0]) > 0.5 * moved[1]
    assert qgis.features(sampled["OUTPUT"])[0]["height"] == pytest.approx(z[10, 10], abs=0.01)


@pytest.mark.parametrize("method", [ADAPTIVE, CUBIC])
def test_several_tiles_and_a_mask_layer(qgis, command, write_dem, hills, tmp_path, method):
    top, bottom = (
        write_dem(hills[:24], "a.tif"),
        write_dem(hills[24:], "b.tif", transform=(440000, 30, 0, 4119280, 0, -30)),
    )
    triangle = (
        '{"type":"Polygon","coordinates":[[[440211,4119911],[441811,4119811],[440411,4118711],[440211,4119911]]]}'
    )
    mask = str(tmp_path / "mask.gpkg")
    gdal.VectorTranslate(mask, triangle, options="-s_srs EPSG:32630 -t_srs EPSG:4326")
    job = {"CUTLINE": mask, "CROP_TO_CUTLINE": True, "FACTOR": 2, "METHOD": method, "OUTPUT": tmp_path / "o.tif"}
    z = cells(qgis.run("resample", INPUT=top, ADD_INPUT=[bottom], **job))
    flags = "--cutline", mask, "--crop-to-cutline", "--factor", 2, "--method", "adaptive"
    command("resample", top, bottom, tmp_path / "c.tif", *flags)
    expected = cells({"error": None, "OUTPUT": str(tmp_path / "c.tif")})
    np.testing.assert_allclose(z, expected, atol=0 if method == ADAPTIVE else 8)


def test_a_geopackage_keeps_its_other_layers(qgis, dem, tmp_path):
    path = str(tmp_path / "project.gpkg")
    ogr.GetDriverByName("GPKG").CreateDataSource(path).CreateLayer("roads")
    assert "would lose its layers roads" in qgis.run("resample", INPUT=dem, FACTOR=1, OUTPUT=path)["error"]
    cells(qgis.run("resample", INPUT=dem, FACTOR=1, CO="APPEND_SUBDATASET=YES|RASTER_TABLE=dem", OUTPUT=path))
    assert ogr.Open(path).GetLayerCount() == 1


def test_one_of_our_own_products_is_doubted_as_a_dem(qgis, dem, tmp_path):
    slope = qgis.run("derive", INPUT=dem, OUTPUT=tmp_path / "slope.tif")
    assert slope["warnings"] == []
    warning, *_ = qgis.run("derive", INPUT=slope["OUTPUT"], OUTPUT=tmp_path / "o.tif")["warnings"]
    assert "holds slope, not heights" in warning


@pytest.mark.parametrize("algorithm", ["resample", "derive"])
def test_the_keys_in_a_source_are_never_shown(qgis, dem, tmp_path, algorithm):
    for path in (dem, tmp_path / "missing.tif"):
        source = f"{path}|option:NUM_THREADS=1|credential:AWS_SECRET_ACCESS_KEY=hunter2"
        assert "hunter2" not in str(qgis.run(algorithm, INPUT=source, BAND=7, FACTOR=2, OUTPUT=tmp_path / "o.tif"))
    assert qgis.source_of(dem, "|option:NUM_THREADS=1|credential:KEY=hunter2") == [str(dem), {"oo": ["NUM_THREADS=1"]}]
