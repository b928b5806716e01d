"""ASCII grids and XYZ tables, from file to file. Their many forms are tested in core/internal/textgrid."""

import gzip
import zipfile

import numpy as np
import pytest
from osgeo import gdal

ESRI = "ncols 24\nnrows 24\nxllcorner 500000\nyllcorner 4099280\ncellsize 30\n"


def body(desk, void="NA"):
    rows = [[f"{z:.2f}" for z in row] for row in desk.P]
    rows[0][0] = rows[20][7] = void
    return "".join(" ".join(row) + "\n" for row in rows)


def table(desk):
    row, column = np.indices((24, 24)).reshape(2, -1)
    points = zip(4099985 - 30 * row, 500015 + 30 * column, desk.P.ravel())
    return "Northing,Easting,Height\n" + "".join(f"{y},{x},{z}\n" for y, x, z in list(points)[2:])


FORMS = {
    "dem.asc": lambda d: ESRI + body(d),
    "unusual ending.grd": lambda d: ESRI + body(d),
    "utf-16.asc": lambda d: (ESRI + body(d)).replace("\n", "\r\n").encode("utf-16"),
    "packed.asc.gz": lambda d: gzip.compress((ESRI + body(d)).encode()),
    "table.csv": table,
}


def save(desk, name, content):
    (desk.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_plane_with_its_two_voids(desk, name):
    desk.assert_on_plane(desk.resample(save(desk, name, FORMS[name](desk)), "--factor", 2), voids=8)


def test_a_grid_in_a_zip_is_read_as_one_on_disk(desk):
    with zipfile.ZipFile("dem.zip", "w") as archive:
        archive.writestr("tile/dem.asc", ESRI + body(desk))
        archive.writestr("tile/dem.prj", gdal.osr.GetUserInputAsWKT("EPSG:32630"))
    out = desk.resample("dem.zip", "--factor", 2)
    desk.assert_on_plane(out, voids=8)
    assert "30N" in out.dataset.GetProjection()


def test_a_fault_is_refused_with_its_line_also_in_a_zip(desk):
    assert "dem.asc, line 6" in desk.refusal(save(desk, "dem.asc", ESRI + body(desk, "oops")))
    with zipfile.ZipFile("dem.zip", "w") as archive:
        archive.writestr("dem.xyz", table(desk) + "4099985,500105,3\n")
    assert "dem.xyz, line 576" in desk.refusal("dem.zip")


def test_a_member_of_a_vrt_gets_a_warning_only_if_gdal_would_misread_it(desk):
    for void, warned in (("-9999", False), ("NA", True)):
        content = ESRI + "NODATA_value -9999\n" + body(desk, void).replace("NA", "1000", 1)
        gdal.BuildVRT("dem.vrt", [save(desk, "dem.asc", content)]).FlushCache()
        desk.resample("dem.vrt")
        assert ("only GDAL can reach" in desk.said) == warned


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_a_prj_in_arcinfos_form_gives_the_crs_and_the_unit(desk, encoding):
    words = "Projection UTM\r\nZone 30\r\nDatum WGS84\r\nZunits FEET\r\nUnits METERS\r\nParameters\r\n"
    save(desk, "dem.PRJ", words.encode(encoding))
    out = desk.resample(save(desk, "dem.asc", ESRI + body(desk)))
    assert (out.dataset.GetSpatialRef().GetUTMZone(), out.band.GetUnitType()) == (30, "ft")


@pytest.mark.parametrize("driver", ["AAIGrid", "XYZ"])
def test_a_large_grid_has_the_bits_that_gdal_reads(desk, driver):
    degrees = (10, 1 / 3600, 0, 46, 0, -1 / 3600)
    name = desk.write("dem.txt", desk.rough(600, 900), driver=driver, transform=degrees)
    out, expected = desk.resample(name, "--factor", 1), desk.read(name)
    np.testing.assert_array_equal(out.z, expected.z)
    np.testing.assert_allclose(out.transform, degrees, atol=1e-9)


def test_a_damaged_prj_costs_only_the_crs(desk):
    for name, driver in (("dem.asc", "AAIGrid"), ("dem.bil", "EHdr")):
        (desk.folder / "dem.prj").unlink(missing_ok=True)
        desk.write(name, desk.P, driver=driver)
        (desk.folder / f"{name}.aux.xml").unlink(missing_ok=True)
        save(desk, "dem.prj", 'PROJCS["x",GEOGCS[')
        desk.assert_on_plane(desk.resample(name))
        assert "cannot be read" in desk.said and "--src-crs" in desk.said
