"""Whatever GDAL reads is read right, or refused with the cause."""

import gzip
import re
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr


@pytest.mark.parametrize("method", ["smooth", "classic"])
def test_every_awkward_file_keeps_its_nodes_extent_and_crs(desk, data, method):
    files = [path for path in (data / "formats").iterdir() if not path.name.endswith(".aux.xml")]
    assert files
    for path in files:
        source, out = desk.read(path), desk.resample(path, "--factor", 3, "--band", 1, "--method", method)
        want = np.where(source.z == -9999, np.nan, source.z)
        np.testing.assert_allclose(out.z[1::3, 1::3], want, rtol=2e-7, err_msg=path.name)
        np.testing.assert_allclose(np.array(out.centres())[:, 1::3, 1::3], source.centres(), rtol=1e-12, atol=1e-9)
        crs = source.dataset.GetSpatialRef()
        if path.suffix == ".bag":  # older GDALs have no words in GeoTIFF for its unnamed vertical CRS
            written = out.dataset.GetSpatialRef()
            assert written.GetUTMZone() == crs.GetUTMZone()
            assert ("vertical CRS" in desk.said) == (crs.IsCompound() and not written.IsCompound())
        elif crs is not None:
            assert out.dataset.GetSpatialRef().ExportToProj4() == crs.ExportToProj4(), path.name


def test_sidecars_and_odd_paths(desk):
    Path("dónde está").mkdir()
    source = desk.write("dónde está/año 1.tif", desk.P, co=["PROFILE=BASELINE", "TFW=YES"])
    Path(source + ".aux.xml").unlink()
    desk.assert_on_plane(desk.resample(source, output="dónde está/salida ñ.tif"))
    out = desk.resample(desk.write("p.bil", desk.P, driver="EHdr"))
    desk.assert_on_plane(out)
    assert out.dataset.GetSpatialRef().GetUTMZone() == 30


def test_archives_open_by_their_own_name(desk):
    z = desk.rough(1201, 1201).astype(">i2")
    with zipfile.ZipFile("N46E010.SRTMGL3.hgt.zip", "w") as archive:
        archive.writestr("N46E010.hgt", z.tobytes())
    np.testing.assert_array_equal(desk.resample("N46E010.SRTMGL3.hgt.zip", "--factor", 1).z, z)

    Path("p.tif.gz").write_bytes(gzip.compress(Path(desk.write("p.tif", desk.P)).read_bytes()))
    desk.assert_on_plane(desk.resample("p.tif.gz"))
    with tarfile.open("download.tar.gz", "w:gz") as archive:
        archive.add("p.tif", "dem/p.tif")
    desk.assert_on_plane(desk.resample("download.tar.gz"))
    with zipfile.ZipFile("download.zip", "w") as archive:
        archive.write("p.tif", "dem/p.tif")
        archive.writestr("readme.txt", "Terms of use")
    desk.assert_on_plane(desk.resample("download.zip"))
    assert "part of the input" in desk.refusal(
        "download.zip", "--factor", 2, "--overwrite", "--format", "GTiff", output="download.zip", status=2
    )
    with zipfile.ZipFile("download.zip", "a") as archive:
        archive.write("p.tif", "other.tif")
    assert "/vsizip/download.zip/other.tif" in desk.refusal("download.zip")


def test_a_choice_of_band_or_subdataset_is_listed(desk):
    source = desk.write("two.tif", [desk.P * 0, desk.P])
    message = desk.refusal(source)
    assert "two.tif has 2 bands" in message and "--band" in message and "2: Float32" in message
    assert "no band 3" in desk.refusal(source, "--factor", 2, "--band", 3)
    desk.assert_on_plane(desk.resample(source, "--factor", 2, "--band", 2))
    gdal.Translate("two.nc", source)
    assert 'NETCDF:"two.nc":Band2' in desk.refusal("two.nc")
    desk.assert_on_plane(desk.resample('NETCDF:"two.nc":Band2'))


def test_pictures_and_complex_numbers_are_not_elevation(desk):
    assert "RGB image" in desk.refusal(desk.write("rgb.tif", np.ones((3, 4, 4)), dtype="u1", co=["PHOTOMETRIC=RGB"]))
    classes = gdal.Open(desk.write("classes.tif", np.ones((4, 4)), dtype="u1"), gdal.GA_Update)
    palette = gdal.ColorTable()
    palette.SetColorEntry(1, (0, 128, 0))
    classes.GetRasterBand(1).SetColorTable(palette)
    del classes
    assert "palette" in desk.refusal("classes.tif")
    assert "complex" in desk.refusal(desk.write("radar.tif", np.ones((4, 4)), dtype="c8"))


@pytest.mark.parametrize("lost", [0.4, 0.005])
@pytest.mark.parametrize(
    ("name", "driver", "co"),
    [
        ("cut.tif", "GTiff", []),
        ("cut.tif", "COG", ["BLOCKSIZE=128"]),
        ("cut.dat", "ENVI", []),
        ("cut.bil", "EHdr", []),
        ("cut.asc", "AAIGrid", []),
        ("cut.nc", "netCDF", []),
        ("cut.nc", "netCDF", ["FORMAT=NC2"]),
        ("cut.nc", "netCDF", ["FORMAT=NC4"]),
        ("cut.grd", "GS7BG", []),
        ("cut.grd", "GSAG", []),
        ("cut.sdat", "SAGA", []),
        ("cut.img", "HFA", []),
        ("cut.rst", "RST", []),
        ("cut.bt", "BT", []),
        ("cut.ers", "ERS", []),
    ],
)
def test_a_truncated_file_is_an_error_that_names_it_never_zeros(desk, name, driver, co, lost):
    place = {"crs": None} if driver == "ERS" else {}  # Debian 13 lacks the table that ERS needs for a CRS
    desk.resample(desk.write(name, desk.rough(256, 256), driver=driver, co=co, **place), "--factor", 1)
    cells = Path("cut" if driver == "ERS" else name)
    cells.write_bytes(cells.read_bytes()[: int(cells.stat().st_size * (1 - lost))])
    assert name in desk.refusal(name)


def test_a_mosaic_with_a_lost_or_truncated_member_is_an_error(desk):
    gdal.BuildVRT("mosaic.vrt", [desk.write("member.dat", desk.rough(64, 64), driver="ENVI")])
    Path("member.dat").write_bytes(Path("member.dat").read_bytes()[:9000])
    assert "member.dat" in desk.refusal("mosaic.vrt")
    Path("member.dat").unlink()
    assert "member.dat" in desk.refusal("mosaic.vrt")


def test_what_is_no_raster_is_named(desk):
    assert "absent.tif does not exist" in desk.refusal("absent.tif")
    for content in (b"", b"II*\0garbage"):
        Path("bad.tif").write_bytes(content)
        assert "bad.tif cannot be opened" in desk.refusal("bad.tif")


def test_gdals_warnings_reach_the_user_once(desk):
    desk.resample(desk.write("p.tif", desk.P), "--factor", 2, "--co", "SPEED=HIGH", "--quiet")
    assert desk.said.count("SPEED") == 1


@pytest.mark.parametrize(
    ("name", "driver"), [("a.gpkg", "GPKG"), ("a.shp", "ESRI Shapefile"), ("a.json", "GeoJSON"), ("a.dxf", "DXF")]
)
def test_a_vector_file_is_told_what_it_is(desk, name, driver):
    file = ogr.GetDriverByName(driver).CreateDataSource(name)
    layer = file.CreateLayer("spots", geom_type=ogr.wkbPoint25D)
    for k in range(9):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT Z ({k % 3} {k // 3} 100)"))
        layer.CreateFeature(feature)
    del layer, file
    assert f"{name} holds vector features" in desk.refusal(name)


def test_an_archive_of_point_clouds_and_a_folder_are_told_what_they_are(desk):
    with zipfile.ZipFile("lidar.zip", "w") as archive:
        archive.writestr("tile.laz", "LASF")
    assert "tile.laz is a point cloud" in desk.refusal("lidar.zip")
    Path("tiles").mkdir()
    assert "tiles is a folder" in desk.refusal("tiles")


@pytest.mark.parametrize("layout", ["BAND", "PIXEL"])
def test_a_pcidsk_file_is_read_whole_and_refused_when_cut_short(desk, layout):
    z = desk.rough(300, 300).astype("f4")
    name = desk.write("dem.pix", z, driver="PCIDSK", co=[f"INTERLEAVING={layout}"])
    np.testing.assert_array_equal(desk.resample(name, "--factor", 1).z, z)
    Path(name).write_bytes(Path(name).read_bytes()[:300_000])
    assert "cut short" in desk.refusal(name)


def test_a_fault_in_the_crs_costs_no_heights(desk):
    content = Path(desk.write("dem.bag", desk.P, driver="BAG")).read_bytes()
    wkt = re.search(rb"PROJCS\[.*?>WKT</gco:CharacterString>", content, re.DOTALL).group()
    code = re.sub(rb"^[^<]*", b"32630", wkt).replace(b">WKT<", b">EPSG<")
    Path("dem.bag").write_bytes(content.replace(wkt, code.ljust(len(wkt))))
    desk.assert_on_plane(desk.resample("dem.bag", "--factor", 2, "--band", 1, "--src-crs", "EPSG:32630"))


def test_an_overview_keeps_scale_offset_unit_and_mask(desk):
    hole = np.zeros((24, 24), bool)
    hole[8:12, 4:12] = True
    dataset = gdal.Open(desk.write("p.tif", np.where(hole, 7, 10 * (desk.P - 200))), gdal.GA_Update)
    band = dataset.GetRasterBand(1)
    band.SetScale(0.1)
    band.SetOffset(200)
    band.SetUnitType("ft")
    dataset.BuildOverviews("AVERAGE", [2])
    mask = gdal.Open(desk.write("p.tif.msk", 255 * ~hole, dtype="u1"), gdal.GA_Update)
    mask.SetMetadataItem("INTERNAL_MASK_FLAGS_1", "2")
    del band, dataset, mask
    out = desk.resample("p.tif", "--resolution", 60, "--overview", "auto")
    desk.assert_on_plane(out, voids=8)
    assert out.band.GetUnitType() == "ft" and "from overview" in desk.said


def test_half_floats_keep_their_voids(desk):
    z = desk.P.copy()
    z[5:9, 5:9] = -9999
    desk.assert_on_plane(desk.resample(desk.write("p.tif", z, nodata=-9999, co=["NBITS=16"]), "--factor", 1), voids=16)
    assert "warning" not in desk.said
    # A VRT hides that its members hold half floats.
    gdal.BuildVRT("p.vrt", ["p.tif"]).FlushCache()
    desk.assert_on_plane(desk.resample("p.vrt", "--factor", 1), voids=16)


def test_netcdf_4_is_read_and_written_without_a_word_from_hdf5(desk):
    source = desk.write("p.nc", desk.P, driver="netCDF", co=["FORMAT=NC4"])
    for _ in range(3):  # It depends on which threads run the job.
        desk.assert_on_plane(desk.resample(source, "--factor", 5, "--co", "FORMAT=NC4", "-q", output="out.nc"))
        assert desk.said == ""


def test_a_vrt_has_voids_where_it_has_no_member_and_warns_of_spoilt_ones(desk):
    corner = desk.write("b.tif", desk.P + 360, transform=(500720, 30, 0, 4099280, 0, -30))
    gdal.BuildVRT("gaps.vrt", [desk.write("a.tif", desk.P), corner]).FlushCache()
    desk.assert_on_plane(desk.resample("gaps.vrt", "--factor", 1), voids=2 * 24 * 24)
    assert "warning" not in desk.said
    coarse = desk.write("c.tif", desk.P, transform=(500720, 45, 0, 4100000, 0, -30))
    gdal.BuildVRT("mixed.vrt", ["a.tif", coarse]).FlushCache()
    desk.resample("mixed.vrt", "--factor", 1)
    assert "leaves stripes" in desk.said
    gdal.BuildVRT("bare.vrt", [desk.write("d.tif", desk.P, nodata=1000)], VRTNodata="None").FlushCache()
    desk.resample("bare.vrt", "--factor", 1)
    assert "read as heights of 0" in desk.said


@pytest.mark.parametrize("row", ['{x}.5,{y}.5,"1,00{x}.5"', "{x},5;{y},5;1 00{x},5"])
def test_thousands_separators_in_an_xyz_file_are_read(desk, row):
    Path("p.xyz").write_text("x y z\n" + "".join(row.format(x=x, y=y) + "\n" for y in range(2) for x in range(3)))
    assert desk.resample("p.xyz", "--factor", 1).z.tolist() == [[1000.5, 1001.5, 1002.5]] * 2


def test_signed_bytes_keep_their_sign(desk):
    z = np.arange(-60, 60).reshape(10, 12)
    source = desk.write("signed.tif", z % 256, dtype="u1", co=["PIXELTYPE=SIGNEDBYTE"])
    np.testing.assert_array_equal(desk.resample(source, "--factor", 1).z, z)


def test_more_source_cells_than_a_job_can_read_are_refused_but_a_part_of_them_is_not(desk):
    side = 2_000_000_000
    (desk.folder / "vast.vrt").write_text(
        f'<VRTDataset rasterXSize="{side}" rasterYSize="{side}"><GeoTransform>0,1,0,0,0,-1</GeoTransform>'
        '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    assert "a job may read at most" in desk.refusal("vast.vrt", "--size", "1000,1000")
    assert desk.resample("vast.vrt", "--size", "10,10", "--bbox", "0,-100,100,0").z.shape == (10, 10)
