"""Whatever GDAL reads is read right, or refused with the cause."""

import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal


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


@pytest.mark.parametrize("encoding", ["crlf", "cr", "bom", "tabs", "comma", "upper"])
def test_an_ascii_grid_however_saved(desk, encoding):
    header = "ncols 24\nnrows 24\nxllcorner 500000\nyllcorner 4099280\ncellsize 30\nNODATA_value -9999"
    np.savetxt("p.asc", desk.P + 0.25, "%.2f", header=header, comments="")
    text = Path("p.asc").read_text()
    saved = {
        "crlf": text.replace("\n", "\r\n"),
        "cr": text.replace("\n", "\r"),
        "bom": "\ufeff" + text,
        "tabs": text.replace(" ", "\t"),
        "comma": text.replace(".", ","),
        "upper": text.upper(),
    }[encoding]
    Path("p.asc").write_bytes(saved.encode())
    np.testing.assert_array_equal(desk.resample("p.asc", "--factor", 1).z, desk.P + 0.25)


@pytest.mark.parametrize("row", ['{x}.5,{y}.5,"1,00{x}.5"', "{x},5;{y},5;1 00{x},5"])
def test_thousands_separators_in_an_xyz_file_are_read(desk, row):
    Path("p.xyz").write_text("x y z\n" + "".join(row.format(x=x, y=y) + "\n" for y in range(2) for x in range(3)))
    assert desk.resample("p.xyz", "--factor", 1).z.tolist() == [[1000.5, 1001.5, 1002.5]] * 2


def test_signed_bytes_keep_their_sign(desk):
    z = np.arange(-60, 60).reshape(10, 12)
    source = desk.write("signed.tif", z % 256, dtype="u1", co=["PIXELTYPE=SIGNEDBYTE"])
    np.testing.assert_array_equal(desk.resample(source, "--factor", 1).z, z)
