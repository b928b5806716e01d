"""demshep assess, against the same round trip made by hand, and both reports in a real browser."""

import html
import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

ROOT = Path(__file__).resolve().parents[1]
COMMAND = os.environ.get("DEMSHEP_COMMAND", str(ROOT / "out/bin/demshep"))
BY_HAND = {
    "smooth": [COMMAND, "resample"],
    "smooth-mean": [COMMAND, "resample", "--cells", "mean"],
    "classic": [COMMAND, "resample", "--method", "classic"],
    "adaptive": [COMMAND, "resample", "--method", "adaptive"],
    "adaptive-mean": [COMMAND, "resample", "--method", "adaptive", "--cells", "mean"],
    "adaptive-point": [COMMAND, "resample", "--method", "adaptive", "--cells", "point"],
    **{name: ["gdalwarp", "-r", name] for name in ("cubicspline", "cubic", "lanczos", "bilinear")},
}
needs_grass = pytest.mark.skipif(not shutil.which("grass"), reason="GRASS GIS is not installed")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """The command's temporary folder, which it must leave empty."""
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    assert not list(folder.iterdir())


def terrain(rows=130, columns=171):
    y, x = np.indices((rows, columns))
    return 900 + 40 * np.sin(x / 11) * np.cos(y / 9) + np.random.default_rng(1).normal(size=x.shape) + 0.3 * x


def plane():
    y, x = np.indices((90, 100))
    return 100 + 0.7 * x + 0.4 * y


def dem(z, name="dem.tif", transform=(0, 2, 0, 0, 0, -2), kind=gdal.GDT_Float32, **metadata):
    raster = gdal.GetDriverByName("GTiff").Create(name, z.shape[1], z.shape[0], 1, kind)
    raster.SetGeoTransform(transform)
    raster.SetMetadata(metadata)
    if np.isnan(z).any():
        raster.GetRasterBand(1).SetNoDataValue(np.nan)
    raster.GetRasterBand(1).WriteArray(z)
    return name


def assess(*arguments):
    found = json.loads(subprocess.check_output([COMMAND, "assess", "--json", "-", *map(str, arguments)]))
    return {(result["method"], result["factor"]): result for result in found["results"]}


def refusal(*arguments, status=1, **keywords):
    before = sorted(os.listdir())
    done = subprocess.run(
        [COMMAND, "assess", "--report", "r.html", *map(str, arguments)], capture_output=True, **keywords
    )
    assert (done.returncode, sorted(os.listdir())) == (status, before)
    return done.stderr.decode()


@pytest.mark.parametrize(
    ("coarsen", "factor", "border", "voids", "rows"),
    [("mean", 4, 0, True, 1100), ("mean", 3, 2, False, 130), ("point", 4, 1, False, 130), ("point", 5, 0, True, 130)],
)
def test_figures_are_those_of_the_commands_run_by_hand(coarsen, factor, border, voids, rows):
    z = terrain(rows).astype("f4").astype(float)
    if voids:
        z[40:61, 50:77] = z[100, 20] = np.nan
    found = assess(dem(z), "--factor", factor, "--coarsen", coarsen, "--border", border)

    height, width = (side // factor * factor for side in z.shape)
    z, middle = z[:height, :width], factor // 2
    if coarsen == "mean":
        coarse, corner = z.reshape(height // factor, factor, -1, factor).mean(axis=(1, 3)), 0
    else:
        coarse, corner = z[middle::factor, middle::factor], 2 * (middle + 0.5) - factor
    dem(coarse, "coarse.tif", (corner, 2 * factor, 0, -corner, 0, -2 * factor))
    errors, margin = {}, border * factor
    for method, command in BY_HAND.items():
        if (method, coarsen) == ("adaptive-point", "mean"):
            continue
        grid = ["-q", "-overwrite", "-dstnodata", "nan", "-te", 0, -2 * height, 2 * width, 0, "-tr", 2, 2]
        subprocess.run([*command, *map(str, grid), "coarse.tif", "back.tif"], check=True)
        errors[method] = abs(gdal.Open("back.tif").ReadAsArray() - z)[margin : height - margin, margin : width - margin]
    common = np.isfinite(sum(errors.values()))
    assert list(found) == [(method, factor) for method in errors]
    for method, error in errors.items():
        result = found[method, factor]
        assert result["cells"] == common.sum()
        assert result["vertical"]["mean"] == pytest.approx(error[common].mean(), abs=2e-5), method
        assert result["vertical"]["max"] == pytest.approx(error[common].max(), abs=5e-4), method


@pytest.mark.parametrize("coarsen", ["mean", "point"])
@pytest.mark.parametrize("transform", [(0, 2, 0, 0, 0, -3), (9, 2, 0, 9, 0, 2), (0, 1.2, 1.6, 0, 1.6, -1.2)])
def test_coarse_cells_lie_where_they_were_taken(coarsen, transform):
    found = assess(dem(plane(), transform=transform), "--factor", "2,3,4", "--coarsen", coarsen, "--report", "r.html")
    assert len(found) == 3 * (len(BY_HAND) - (coarsen == "mean"))
    for (method, _), result in found.items():
        # Half a fine cell off would be 0.55. Lanczos does not reproduce planes.
        assert result["vertical"]["max"] < (0.1 if method == "lanczos" else 1e-3), method


def test_integer_heights_are_resampled_as_floats():
    z = np.round(terrain())
    assert assess(dem(z, "whole.tif", kind=gdal.GDT_Int16)) == assess(dem(z))


def test_double_heights_keep_their_digits():
    found = assess(dem(plane() + 5000, kind=gdal.GDT_Float64), "--factor", 4)
    assert max(found[method, 4]["vertical"]["max"] for method in ("smooth", "classic", "bilinear")) < 1e-8


def test_figures_do_not_depend_on_threads():
    assert assess(dem(terrain(1100)), "--threads", 1) == assess("dem.tif", "--threads", 3)


def test_table_shows_the_figures_and_names_the_best():
    table = subprocess.check_output([COMMAND, "assess", dem(terrain()), "--factor", "8", "--json", "f.json"], text=True)
    found = json.loads(Path("f.json").read_text())
    assert found["best"] == min(found["results"], key=lambda result: result["vertical"]["mean"])["method"]
    assert re.search(rf"The methods? {found['best']}[ ,].*did best", table)
    for r in found["results"]:
        assert re.search(rf"  {r['method']} +{r['vertical']['mean']:.3f} .* {r['horizontal']['mean']:.3f} ", table)


def test_flat_terrain_has_no_winner_and_no_contours():
    flat = dem(np.full((40, 40), 412.3))
    table = subprocess.check_output([COMMAND, "assess", flat, "--report", "r.html"], text=True)
    for text in (table, Path("r.html").read_text()):
        assert "No method stands out" in text
        assert "not defined" in text


def test_jobs_that_cannot_be_done_say_why_and_leave_nothing():
    small, speckled = dem(terrain(20, 50), "small.tif"), terrain()
    speckled[::4, ::4] = np.nan
    assert "--factor 8 needs at least 32" in refusal(small)
    assert "choose at most 2" in refusal(small, "--factor", 4, "--border", 3)
    assert "--factor takes whole numbers from 2" in refusal(small, "--factor", "1.5", status=2)
    assert "void.tif is all void" in refusal(dem(terrain() * np.nan, "void.tif"))
    assert "try --coarsen point" in refusal(dem(speckled))
    assert "grass-core" in refusal("dem.tif", "--with-grass", env={**os.environ, "PATH": "/nowhere"})
    assert "TMPDIR" in refusal("dem.tif", env={**os.environ, "TMPDIR": "/nowhere"})


def test_failing_grass_is_quoted():
    Path("grass").write_text("#!/bin/sh\necho Starting\necho 'ERROR: no licence to spline' >&2\nexit 1\n")
    Path("grass").chmod(0o755)
    said = refusal(dem(terrain()), "--with-grass", env={**os.environ, "PATH": os.getcwd()})
    assert "GRASS failed (no licence to spline)" in said


@needs_grass
def test_grass_spline_lies_on_a_plane_around_a_void():
    z = plane()
    z[40:44, 40:44] = np.nan
    found = assess(dem(z), "--factor", 4, "--coarsen", "point", "--with-grass")
    assert found["grass-bspline", 4]["cells"] == found["smooth", 4]["cells"]
    assert found["grass-bspline", 4]["vertical"]["mean"] < 0.02


@needs_grass
def test_interrupt_ends_grass_and_leaves_nothing(scratch):
    def modules():
        listing = subprocess.check_output(["ps", "axeww", "-o", "args"], text=True)
        return [line for line in listing.splitlines() if line.startswith("v.surf.bspline") and str(scratch) in line]

    with subprocess.Popen([COMMAND, "assess", dem(terrain(900, 900)), "--with-grass", "--report", "r.html"]) as job:
        while not modules():
            assert job.poll() is None
            time.sleep(0.05)
        job.send_signal(signal.SIGINT)
        assert job.wait(20) == 1
    assert not modules()
    assert sorted(os.listdir()) == ["dem.tif", "temporary"]


INSPECTOR = """<pre></pre><iframe src="r.html" width="%d" height="900"></iframe><script>
onload = () => {
  const page = frames[0].document, all = query => [...page.querySelectorAll(query)];
  document.querySelector("pre").textContent = JSON.stringify({
    text: page.body.innerText,
    headings: all("h1, h2, h3").map(h => h.innerText),
    rows: all("tbody tr:not(.group)").map(row => [...row.cells].map(cell => cell.innerText)),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    links: all("[src], [href]").map(e => (e.getAttribute("src") || e.getAttribute("href")).slice(0, 5)),
    injected: all("script, marquee").length,
    pictures: all("img").map(image => image.naturalWidth),
    shaded: all("svg.contours").map(svg =>
      Math.max(...[...svg.querySelectorAll(".between")].map(path => path.getBBox().width))),
    smallest: Math.min(...all("img, svg").map(e => e.getBoundingClientRect().height)),
  });
};
</script>"""


def in_chromium(width):
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    Path("inspector.html").write_text(INSPECTOR % width)
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--allow-file-access-from-files", "--user-data-dir=profile", "--dump-dom"]
    command = ["chromium", *flags, Path("inspector.html").resolve().as_uri()]
    plain = {key: value for key, value in os.environ.items() if key != "TMPDIR"}
    page = subprocess.run(command, capture_output=True, text=True, env=plain, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", page, re.S)[1]))
    assert (seen["overflow"], seen["injected"]) == (0, 0)
    assert all(link.startswith(("data:", "#")) for link in seen["links"])
    assert min(seen["pictures"]) > 0
    assert min(seen["shaded"]) > 0
    assert seen["smallest"] > 80
    return seen


@pytest.mark.parametrize("width", [1280, 360])
def test_assessment_report_shows_the_figures_and_keeps_names_as_text(width):
    name, description = '<marquee>"é&amp;{{.}}' + "x" * 90 + ".tif", "</dd><script>alert(1)</script>"
    found = assess(dem(terrain(), name, TIFFTAG_IMAGEDESCRIPTION=description), "--threshold", 2.5, "--report", "r.html")
    seen = in_chromium(width)
    assert name in seen["text"]
    assert description in seen["text"]
    assert "did best" in seen["headings"][0]
    assert seen["headings"].count("Where the height is off by more than 2.5 m") == 2
    assert (len(seen["pictures"]), len(seen["shaded"])) == (1 + 2 * 11, 2 * 9)
    assert [row[:3] for row in seen["rows"]] == [
        [method, f"{result[kind]['mean']:.3f}", f"{result[kind]['std']:.3f}"]
        for kind in ("vertical", "horizontal")
        for (method, _), result in found.items()
    ]


def test_comparison_report_leads_with_the_difference():
    raised = terrain()
    raised[:13] += 5
    subprocess.run(
        [COMMAND, "compare", dem(terrain()), dem(raised, "<marquee>.tif"), "--report", "r.html", "--threshold", "1"],
        check=True,
    )
    seen = in_chromium(800)
    assert seen["headings"][0] == "The heights differ by 0.500 m on average"
    assert "<marquee>.tif 10% of cells" in seen["text"]
