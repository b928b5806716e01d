"""Every format that GDAL writes, and files that hold several layers."""

import sqlite3
import subprocess

import numpy as np
import pytest
from osgeo import gdal, ogr

SOUTH_UP = (500000, 30, 0, 4099280, 0, 30)
ENDINGS = {
    driver.ShortName: (driver.GetMetadataItem("DMD_EXTENSIONS") or "bin").split()[0]
    for driver in map(gdal.GetDriver, range(gdal.GetDriverCount()))
    if "Float32" in (driver.GetMetadataItem("DMD_CREATIONDATATYPES") or "")
    and driver.ShortName not in ("VRT", "MEM", "PostGISRaster", "Zarr", "NGW")
}
# These must take a north-up grid. Any other may be refused, since many take only certain grids.
MUST_WRITE = {"GTiff", "COG", "GPKG", "netCDF", "HFA", "ENVI", "EHdr", "AAIGrid", "SAGA", "RST", "GS7BG", "PCIDSK"}


def test_the_everyday_formats_are_among_those_tried():
    assert set(ENDINGS) >= MUST_WRITE - {"netCDF"}  # which conda packages apart


@pytest.mark.parametrize("driver", ENDINGS)
def test_what_is_written_reads_back_in_place_and_is_refused_when_cut_short(desk, driver):
    z, name = desk.P.copy(), f"out.{ENDINGS[driver]}"
    z[3, 4] = np.nan
    for source in (desk.write("south.tif", z[::-1], transform=SOUTH_UP), desk.write("north.tif", z)):
        line = [desk.command, "resample", source, name, "--factor", "4", "--format", driver, "--overwrite"]
        done = subprocess.run(line, capture_output=True, text=True)
        if done.returncode:
            assert done.returncode in (1, 2) and "internal" not in done.stderr
            assert driver not in MUST_WRITE or source == "south.tif", done.stderr
            continue
        out = desk.read(name)
        voids = np.isnan(out.z) | (out.z == -32768) & ("does not mark its voids" in done.stderr)
        assert voids.sum() == 16
        if "does not record where" not in done.stderr:
            assert abs(out.z - desk.plane(*out.centres()))[~voids].max() < 0.6
        del out
    if not done.returncode:
        largest = max((path for path in desk.folder.rglob("out*") if path.is_file()), key=lambda p: p.stat().st_size)
        whole = desk.resample(name, "--factor", 1, "--band", 1, output="whole.tif").z
        largest.write_bytes(largest.read_bytes()[: largest.stat().st_size * 2 // 3])
        cut = subprocess.run([desk.command, "resample", name, "cut.tif", "--factor=1", "--band=1"], capture_output=True)
        # Some formats pad their files, or are tables that may end anywhere.
        assert cut.returncode == 1 or driver == "XYZ" or np.array_equal(desk.read("cut.tif").z, whole, equal_nan=True)


@pytest.mark.parametrize("option", ["TILEVERSION=1", "TILEVERSION=2", "COMPRESSION=RLE", "TILESIZE=50"])
def test_a_tiled_pcidsk_file_may_end_before_its_header_says_but_not_within_its_tiles(desk, option):
    z = desk.rough(300, 280).astype("f4")
    file = desk.folder / desk.write("dem.pix", z, driver="PCIDSK", co=["INTERLEAVING=TILED", option])
    np.testing.assert_array_equal(desk.resample(file, "--factor", 1).z, z)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    # The older version keeps its directory at the end, so GDAL misses that itself.
    assert ("is whole" if option == "TILEVERSION=1" else "cut short") in desk.refusal(file)
    file.unlink()
    desk.write(file, z, driver="PCIDSK", co=["INTERLEAVING=TILED", option])
    gdal.Open(str(file), gdal.GA_Update).BuildOverviews("NEAREST", [2, 4])  # GDAL 3.13.2 crashes if it averages them
    np.testing.assert_array_equal(desk.resample(file, "--factor", 1).z, z)


@pytest.mark.parametrize("shape", [(3, 5), (300, 200), (200, 300)])
def test_a_surfer_grid_has_the_cells_range_and_crs(desk, shape):
    z = desk.rough(*shape).astype("f4")
    z[1, 2] = np.nan
    dem = desk.write("dem.tif", z, transform=(500000, 30, 0, 4100000, 0, -20))
    out = desk.resample(dem, "--factor", 1, output="out.grd")
    np.testing.assert_array_equal(out.z, z)
    assert (out.band.GetMinimum(), out.band.GetMaximum()) == (np.nanmin(z), np.nanmax(z))
    assert out.transform == desk.read(dem).transform and out.dataset.GetSpatialRef().GetAuthorityCode(None) == "32630"


@pytest.fixture
def project(desk):
    gdal.Translate("project.gpkg", desk.write("dem.tif", desk.P), creationOptions=["RASTER_TABLE=old"])
    ogr.Open("project.gpkg", 1).CreateLayer("roads")
    return "project.gpkg"


def tables(path):
    with sqlite3.connect(path) as database:
        return sorted(name for (name,) in database.execute("select table_name from gpkg_contents"))


APPEND = ("--factor", 2, "-co", "APPEND_SUBDATASET=YES", "-co")


@pytest.mark.parametrize("source", ["dem.tif", "GPKG:project.gpkg:old"])
@pytest.mark.parametrize("in_use", [False, True])
def test_appending_adds_a_table_and_keeps_the_rest(desk, project, source, in_use):
    if in_use:
        other = sqlite3.connect(project)
        other.executescript("pragma journal_mode=wal; create table notes(text); insert into notes values('kept')")
    desk.run("resample", source, project, *APPEND, "RASTER_TABLE=new")
    assert tables(project) == ["new", "old", "roads"]
    desk.assert_on_plane(desk.read("GPKG:project.gpkg:new"))
    assert not in_use or other.execute("select * from notes").fetchall() == [("kept",)]


def test_a_failed_append_changes_nothing(desk, project):
    assert "nothing was changed" in desk.refusal("dem.tif", *APPEND, "RASTER_TABLE=old", output=project)
    grid = desk.write("grid.asc", desk.P, driver="AAIGrid")
    assert "cannot add a raster" in desk.refusal("dem.tif", *APPEND[:-1], "--overwrite", output=grid, status=2)


def test_layers_are_named_before_they_are_replaced(desk, project):
    message = desk.refusal("dem.tif", output=project)
    assert "roads, old" in message and "APPEND_SUBDATASET" in message and "--overwrite" not in message
    desk.resample("dem.tif", output=project)
    assert "loses its layers roads, old" in desk.said


@pytest.mark.parametrize("name", ["GPKG:project.gpkg:old", "over.vrt", "nested.vrt", "vrt://project.gpkg?bands=1"])
def test_an_input_is_never_replaced_however_it_is_named(desk, project, name):
    gdal.Translate("over.vrt", "GPKG:project.gpkg:old")
    gdal.BuildVRT("nested.vrt", ["over.vrt"]).FlushCache()
    assert "part of the input" in desk.refusal(name, "--factor", 2, "--overwrite", output=project, status=2)
