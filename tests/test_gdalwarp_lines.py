"""Lines as people paste them, and inputs on the web."""

import http.server
import json
import random
import threading
import zipfile

import numpy as np
import pyproj
import pytest
from osgeo import gdal

HARMLESS = (
    "-multi -wm 500 -wo NUM_THREADS=2 -wo INIT_DEST=NO_DATA -et 0 -wt Float64 -novshift -novshiftgrid -ovr NONE "
    "--config GDAL_CACHEMAX 50 --config A=B -b 1 -oo NUM_THREADS=1 -dstnodata None -s_srs EPSG:32630"
)


def test_harmless_flags_change_nothing_and_r_gets_a_note(desk):
    (desk.folder / "flags").write_text('# as in GDAL\n-tr 10 10\n-co "COMPRESS=LZW"\n')
    out = desk.resample(desk.write("dem.tif", desk.P), *HARMLESS.split(), "-r", "cubic", "--optfile", "flags")
    desk.assert_on_plane(out)
    assert out.z.shape == (72, 72) and out.band.GetNoDataValue() is None and "-r cubic" in desk.said
    desk.resample("dem.tif", "-quiet", "-r", "bilinear", "-tr", "square")
    assert not desk.said


@pytest.mark.parametrize("flags", ["-r mode", "-tps", "-cblend 3", "-wo INIT_DEST=0"])
def test_other_flags_are_refused_by_name(desk, flags):
    message = desk.refusal(desk.write("dem.tif", desk.P), "-tr", 9, 9, *flags.split(), status=2)
    assert f"gdalwarp's {flags.split()[0]}" in message


@pytest.mark.parametrize(
    ("pasted", "own"),
    [
        ("-r max", "--coarsen max"),
        ("-r MIN", "--coarsen min"),
        ("-dstalpha", "--dst-alpha"),
        ("-cutline area.json -wo CUTLINE_ALL_TOUCHED=YES", "--cutline area.json --cutline-all-touched"),
    ],
)
def test_these_flags_are_options_of_demshep(desk, pasted, own):
    ring = [[500070, 4099930], [500500, 4099930], [500070, 4099500], [500070, 4099930]]
    system = {"type": "name", "properties": {"name": "EPSG:32630"}}
    (desk.folder / "area.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring], "crs": system}))
    dem = desk.write("dem.tif", desk.P)
    results = [
        desk.resample(dem, "-tr", 120, 120, *flags, output=f"{i}.tif").dataset.ReadAsArray().tobytes()
        for i, flags in enumerate([pasted.split(), own.split(), own.split()[:2] if "cutline" in own else []])
    ]
    assert results[0] == results[1] != results[2]


@pytest.mark.parametrize("seed", range(25))
def test_random_lines_give_gdalwarps_grid(desk, seed):
    pick = random.Random(seed)
    dem = desk.write("dem.tif", desk.P, transform=(500000, 30, 0, 4100000, 0, pick.choice([-30, -30, -20])))
    crs, metre = pick.choice([("", 1), ("EPSG:25829", 1), ("EPSG:3857", 1), ("EPSG:4326", 1e-5)])
    line = ["-t_srs", crs] if crs else []
    if pick.random() < 0.6:
        given = pick.choice(["", "EPSG:4326", "EPSG:25831"])
        corners = [500000 + pick.uniform(0, 200), 500500], [4099600, 4100000 - pick.uniform(0, 100)]
        x, y = pyproj.Transformer.from_crs(32630, given or crs or 32630, always_xy=True).transform(*corners)
        line += ["-te", x[0], y[0], x[1], y[1], *(["-te_srs", given] if given else [])]
    cell = ["-tr", pick.uniform(5, 50) * metre, pick.uniform(5, 50) * metre]
    line += pick.choice(
        [cell, [*cell, "-tap"], ["-ts", pick.randint(5, 90), pick.choice([0, 40])], [] if line else cell]
    )
    out, peer = desk.resample(dem, *line), gdal.Warp("", dem, options=["-of", "MEM", *map(str, line)])
    x, dx, _, y, _, dy = out.transform
    left, top, right, bottom = trimmed = 0, 0, 0, 0
    if "-tap" in line and int(gdal.VersionInfo()) >= 3080000:  # it then trims a blank row or column from each edge
        left, top = round((peer.GetGeoTransform()[0] - x) / dx), round((peer.GetGeoTransform()[3] - y) / dy)
        right, bottom = out.z.shape[1] - left - peer.RasterXSize, out.z.shape[0] - top - peer.RasterYSize
        trimmed = left, top, right, bottom
    assert set(trimmed) <= {0, 1}, line
    assert out.z.shape == (top + peer.RasterYSize + bottom, left + peer.RasterXSize + right), line
    corner = (x + left * dx, dx, 0, y + top * dy, 0, dy)
    np.testing.assert_allclose(corner, peer.GetGeoTransform(), atol=1e-4 * metre, err_msg=str(line))


def test_an_operation_replaces_projs_choice(desk):
    line = ["-t_srs", "EPSG:25830", "-ct", "+proj=pipeline +step +proj=affine +xoff=300 +yoff=-90"]
    out = desk.resample(desk.write("dem.tif", desk.P), *line)
    assert out.transform == pytest.approx((500300, 30, 0, 4099910, 0, -30))
    np.testing.assert_allclose(out.z, desk.P, atol=1e-3)


def test_a_tile_across_180_degrees_gets_its_own_extent(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:32760", transform=(780000, 3000, 0, 8150000, 0, -3000))
    out = desk.resample(dem, "--dst-crs", "EPSG:4326")
    assert 179.5 < out.transform[0] < 180 and np.isfinite(out.z).sum() > 0.9 * desk.P.size


def test_gdals_reason_is_given_when_there_is_no_grid(desk):
    far_side = "+proj=ortho +lon_0=177 +lat_0=-37 +datum=WGS84"
    message = desk.refusal(desk.write("dem.tif", desk.P), "--dst-crs", far_side)
    assert "unknown error" not in message and "transform" in message


class Ranges(http.server.SimpleHTTPRequestHandler):
    """Serves the working folder by ranges, counts the bytes, and drops the connection past a limit."""

    def log_message(self, *_):
        pass

    def do_GET(self):
        if "Range" not in self.headers:
            return super().do_GET()
        with open(self.path[1:], "rb") as file:
            data = file.read()
        first, last = map(int, self.headers["Range"].removeprefix("bytes=").split("-"))
        part = data[first : last + 1]
        self.send_response(206)
        self.send_header("Content-Range", f"bytes {first}-{first + len(part) - 1}/{len(data)}")
        self.send_header("Content-Length", str(len(part)))
        self.end_headers()
        self.server.sent += len(part)
        self.wfile.write(part if self.server.sent < self.server.limit else part[:100])


@pytest.fixture
def server(desk, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    gdal.Translate("cog.tif", desk.write("dem.tif", desk.rough(1024, 1024)), options="-of COG -co BLOCKSIZE=128")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Ranges) as served:
        served.sent, served.limit, served.url = 0, np.inf, f"http://127.0.0.1:{served.server_port}"
        threading.Thread(target=served.serve_forever, daemon=True).start()
        yield served
        served.shutdown()


def test_a_url_is_read_by_ranges_and_from_overviews_if_asked(desk, server):
    size, url = (desk.folder / "cog.tif").stat().st_size, f"{server.url}/cog.tif"
    window = ("--bbox", "500000,4099280,500720,4100000", "--factor", 2)
    np.testing.assert_array_equal(desk.resample(url, *window).z, desk.resample("dem.tif", *window, output="a.tif").z)
    assert server.sent < size / 10
    exact = desk.resample(url, "--factor", 0.125, output="exact.tif")
    assert "--overview auto" in desk.said
    server.sent = 0
    quick = desk.resample(url, "--factor", 0.125, "-ovr", "AUTO")
    assert server.sent < size / 10 and quick.transform == exact.transform and abs(quick.z - exact.z).mean() < 1


def test_a_remote_zip_opens_by_its_own_name(desk, server):
    with zipfile.ZipFile("dem.zip", "w") as archive:
        archive.write(desk.write("plane.tif", desk.P), "tiles/plane.tif")
        archive.writestr("readme.txt", "A plane.")
    desk.assert_on_plane(desk.resample(f"{server.url}/dem.zip"))


def test_a_dropped_connection_leaves_nothing(desk, server):
    server.limit = 300_000
    assert "cannot be read" in desk.refusal(f"{server.url}/cog.tif")
