"""Clipping, held to GDAL's rasteriser."""

import json
import zipfile

import demshep
import numpy as np
import pyproj
import pytest
from osgeo import gdal
from scipy import ndimage


def ring(x, y, radius, vertices=40, turn=1):
    angle = turn * np.linspace(0, 2 * np.pi, vertices + 1)
    reach = radius * (1 + 0.3 * np.sin(5 * angle))
    return np.column_stack([500000 + x + reach * np.cos(angle), 4100000 - y + reach * np.sin(angle)]).tolist()


# One with a hole, and one that runs the other way round and overlaps it.
BASINS = [
    {"type": "Polygon", "coordinates": [ring(700, 600, 400), ring(700, 600, 130)]},
    {"type": "MultiPolygon", "coordinates": [[ring(1100, 700, 250, turn=-1)], [ring(1500, 300, 90)]]},
]
TO_DEGREES = pyproj.Transformer.from_crs(32630, 4326, always_xy=True)


@pytest.fixture
def dem(desk):
    features = [{"type": "Feature", "properties": {"n": n}, "geometry": g} for n, g in enumerate(BASINS)]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    gdal.VectorTranslate("basins.gpkg", text, options="-a_srs EPSG:32630 -nln basins")
    gdal.VectorTranslate("degrees.shp", "basins.gpkg", options="-t_srs EPSG:4326")
    return desk.write("dem.tif", desk.rough(40, 60))


def burnt(raster, where=None, **options):
    mask = gdal.Translate("", raster.dataset, format="MEM", outputType=gdal.GDT_Byte, noData="none")
    mask.GetRasterBand(1).Fill(0)
    gdal.Rasterize(mask, "basins.gpkg", burnValues=[1], where=where, **options)
    return mask.ReadAsArray() > 0


@pytest.mark.parametrize("cutline", ["basins.gpkg", "degrees.shp"])
@pytest.mark.parametrize("flags", ["--factor 4 --method adaptive", "-t_srs EPSG:25829 -tr 7 7", "--resolution 70"])
def test_inside_are_the_unclipped_bits_and_outside_voids(desk, dem, cutline, flags):
    whole = desk.resample(dem, *flags.split(), output="whole.tif")
    out = desk.resample(dem, *flags.split(), "-cutline", cutline)
    inside = np.isfinite(out.z)
    # A coarser cell on the border leaves out the heights beyond it.
    alike = ndimage.binary_erosion(inside, np.ones((3, 3))) if flags == "--resolution 70" else inside
    assert alike.sum() > 20
    np.testing.assert_array_equal(out.z[alike], whole.z[alike])
    assert (inside != burnt(whole)).sum() <= 2


@pytest.mark.parametrize("flags", ["", "-tr 7 7", "-tr 10 10 -tap", "-t_srs EPSG:25829 -tr 9 9 -tap", "-ts 50 0"])
def test_cropping_gives_gdalwarps_grid(desk, dem, flags):
    line = f"-cutline basins.gpkg -cl basins -cwhere n=0 -crop_to_cutline {flags}"
    out, peer = desk.resample(dem, *line.split()), gdal.Warp("", dem, options=f"-of MEM {line}")
    assert out.z.shape == (peer.RasterYSize, peer.RasterXSize)
    np.testing.assert_allclose(out.transform, peer.GetGeoTransform(), atol=1e-3)
    assert (np.isfinite(out.z) != burnt(out, "n=0")).sum() <= 2


def test_python_takes_geometries_and_files(desk, dem):
    expected = desk.resample(dem, "--factor", 2, "--cutline", "basins.gpkg", "--crop-to-cutline")
    for cutline in (BASINS, desk.folder / "basins.gpkg"):
        demshep.resample_file(dem, "python.tif", factor=2, cutline=cutline, crop_to_cutline=True, overwrite=True)
        np.testing.assert_array_equal(desk.read("python.tif").z, expected.z)


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("-cutline basins.gpkg -cl rivers", "from: basins"),
        ("-cutline basins.gpkg -cwhere n=7", "no polygon"),
        ("-cutline basins.gpkg -cwhere size>>", "cannot be read"),
        ("-cutline absent.shp", "cannot be read"),
        ("-cutline basins.gpkg -cutline_srs EPSG:32631", "lies outside"),
        ('--cutline {"type":"Point","coordinates":[1,2]}', "points or lines"),
    ],
)
def test_a_cutline_that_cannot_be_meant_is_refused(desk, dem, flags, phrase):
    assert phrase in desk.refusal(dem, *flags.split())


def box(west, south, east, north):
    return f"({west} {south},{east} {south},{east} {north},{west} {north},{west} {south})"


def centres_in(raster, crs):
    return pyproj.Transformer.from_crs(raster.dataset.GetProjection(), crs, always_xy=True).transform(*raster.centres())


@pytest.mark.parametrize("crop", [[], ["--crop-to-cutline"]])
def test_a_world_ocean_keeps_its_island_out_on_the_way_to_utm(desk, crop):
    dem = desk.write("sea.tif", np.full((75, 75), -50), crs="EPSG:4326", transform=(15, 0.001, 0, 36.2, 0, -0.001))
    ocean = f"POLYGON({box(-180, -78, 180, 90)},{box(15.01, 36.14, 15.05, 36.18)})"
    whole = desk.resample(dem, "--dst-crs", "utm", output="whole.tif")
    out = desk.resample(dem, "--dst-crs", "utm", "--cutline", ocean, *crop)
    lon, lat = centres_in(out, 4326)
    island = (abs(lon - 15.03) < 0.02) & (abs(lat - 36.16) < 0.02)
    on_dem = (abs(lon - 15.0375) < 0.0375) & (abs(lat - 36.1625) < 0.0375)
    np.testing.assert_array_equal(np.isfinite(out.z), on_dem & ~island)
    assert out.z.size == pytest.approx(whole.z.size, rel=0.05)


@pytest.mark.parametrize("flags", ["-te -180 -90 180 -80", "-te 0 -90 360 -80", "-crop_to_cutline"])
def test_a_square_around_the_pole_goes_to_degrees(desk, flags):
    dem = desk.write("ice.tif", np.full((100, 100), 2000), crs="EPSG:3031", transform=(-1e6, 2e4, 0, 1e6, 0, -2e4))
    square = f"POLYGON({box(-5e5, -4e5, 5e5, 5e5)})"
    out = desk.resample(dem, "-t_srs", "EPSG:4326", "-tr", 1, 0.1, "-cutline", square, *flags.split())
    x, y = centres_in(out, 3031)
    np.testing.assert_array_equal(np.isfinite(out.z), (abs(x) < 5e5) & (y > -4e5) & (y < 5e5))
    assert out.z.shape[1] == 360 and np.isfinite(out.z[-1]).all()


def test_a_cutline_split_at_180_clips_a_dem_across_it(desk):
    dem = desk.write("fiji.tif", np.ones((60, 90)), crs="EPSG:32760", transform=(780000, 900, 0, 8150000, 0, -900))
    halves = f"SRID=4326;MULTIPOLYGON(({box(179.8, -17.1, 180, -16.9)}),({box(-180, -17.1, -179.9, -16.9)}))"
    out = desk.resample(dem, "--factor", 2, "--cutline", halves, "--crop-to-cutline")
    lon, lat = centres_in(out, 4326)
    np.testing.assert_array_equal(np.isfinite(out.z), (abs(lon % 360 - 179.95) < 0.15) & (abs(lat + 17) < 0.1))
    assert np.isfinite(out.z).mean() > 0.8


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_wkt_may_be_in_a_file(desk, encoding):
    wkt = f"POLYGON(\r\n{box(500060, 4099700, 500300, 4099940)})\r\n"
    (desk.folder / "basin.wkt").write_bytes(wkt.encode(encoding))
    out = desk.resample(desk.write("p.tif", desk.P), "--cutline", "basin.wkt", "--crop-to-cutline")
    np.testing.assert_array_equal(out.z, desk.P[2:10, 2:10])


@pytest.mark.parametrize("west", [179, -181])
def test_cropping_in_degrees_joins_the_halves_of_a_cutline_split_at_180(desk, west):
    z = desk.rough(64, 128).astype("f4")
    dem = desk.write("fiji.tif", z, crs="EPSG:4326", transform=(west, 1 / 64, 0, -16, 0, -1 / 64))
    halves = f"MULTIPOLYGON(({box(-180, -16.75, -179.75, -16.5)}),({box(179.5, -16.75, 180, -16.5)}))"
    np.testing.assert_array_equal(desk.resample(dem, "--cutline", halves, "--crop-to-cutline").z, z[32:48, 32:80])


@pytest.mark.parametrize("crop", [[], ["--crop-to-cutline"]])
def test_an_operation_moves_the_cutline_with_the_ground(desk, dem, crop):
    flags = ["-t_srs", "EPSG:25830", "-ct", "+proj=affine +xoff=300", "-tr", 30, 30, *crop]
    out = desk.resample(dem, *flags, "-cutline", f"POLYGON({box(500330, 4099400, 500630, 4099700)})")
    kept = out.centres()[0][np.isfinite(out.z)]
    assert kept.size == 100 and kept.min() == pytest.approx(500645)


@pytest.mark.parametrize("cutline", ["basins.gpkg", "degrees.shp"])
def test_all_touched_is_gdals(desk, dem, cutline):
    out = desk.resample(dem, "--cutline", cutline, "--cutline-all-touched")
    assert (np.isfinite(out.z) != burnt(out, allTouched=True)).sum() <= 2


def test_zips_dxf_lines_and_kml_with_pins_are_cutlines(desk, dem):
    gdal.VectorTranslate("basin.shp", "basins.gpkg", options="-where n=1")
    expected = desk.resample(dem, "--cutline", "basin.shp").z
    for name, folder in (("flat.zip", ""), ("nested.zip", "data/shapes/")):
        with zipfile.ZipFile(name, "w") as archive:
            for part in desk.folder.glob("basin.*"):
                archive.write(part, folder + part.name)
    gdal.VectorTranslate(
        "lines.dxf",
        "basin.shp",
        geometryType="MULTILINESTRING",
        SQLDialect="SQLite",
        SQLStatement="SELECT geometry FROM basin",
    )
    rings = [np.transpose(TO_DEGREES.transform(*np.transpose(p[0]))) for p in BASINS[1]["coordinates"]]
    outline = "<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing>"
    areas = [outline.format(" ".join(f"{x},{y}" for x, y in r)) + "</outerBoundaryIs></Polygon>" for r in rings]
    pin = "<Placemark><Point><coordinates>-3,37</coordinates></Point></Placemark>"
    folders = f"<Folder><name>pins</name>{pin}</Folder><Folder><name>site</name>{pin}"
    text = f"<Document>{folders}{'</Placemark>'.join(areas)}</Placemark></Folder></Document>"
    (desk.folder / "site.kml").write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2">{text}</kml>')
    for name in ("flat.zip", "nested.zip", "lines.dxf", "site.kml"):
        np.testing.assert_array_equal(desk.resample(dem, "--cutline", name).z, expected, err_msg=name)


@pytest.mark.parametrize("flags", [[], ["--dst-crs", "EPSG:4326"]])
def test_cropping_to_a_cutline_beside_the_dem_names_both(desk, dem, flags):
    beside = f"SRID=4326;POLYGON({box(16, 36, 17, 37)})"
    said = desk.refusal(dem, "--cutline", beside, "--crop-to-cutline", *flags)
    assert "cutline" in said and "lies outside dem.tif" in said


@pytest.mark.parametrize("others", [[], ["unlike.tif"]])
def test_heights_outside_stay_out_of_coarser_cells(desk, others):
    z = np.full((24, 24), 5.0)
    z[:, 11:] = 900
    desk.write("unlike.tif", np.ones((9, 9)), transform=(500720, 7, 0, 4100000, 0, -7))
    flags = ["--resolution", 120, "--cutline", f"POLYGON({box(500000, 4099000, 500330, 4100000)})"]
    desk.run("resample", desk.write("step.tif", z), *others, "coarse.tif", *flags)
    np.testing.assert_allclose(desk.read("coarse.tif").z[:, :3], 5, atol=1e-4)
