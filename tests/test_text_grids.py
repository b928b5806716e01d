"""Esri and GRASS ASCII grids and XYZ tables, as people save them."""

import gzip
import zipfile

import numpy as np
import pytest
from osgeo import gdal

ESRI = "ncols 24\nnrows 24\nxllcorner 500000\nyllcorner 4099280\ncellsize 30\n"
GRASS = "north: 4100000\nsouth: 4099280\neast: 500720\nwest: 500000\nrows: 24\ncols: 24\n"


def body(desk, void="NA", delimiter=" ", spell="{:.2f}".format):
    rows = [[spell(z) for z in row] for row in desk.P]
    rows[0][0] = rows[5][7] = void
    return "".join(delimiter.join(row) + "\n" for row in rows)


def points(desk):
    row, column = np.indices((24, 24)).reshape(2, -1)
    table = list(zip(500015 + 30 * column, 4099985 - 30 * row, desk.P.ravel()))
    return [point for k, point in enumerate(table) if k not in (0, 127)]


def german(z):
    return f"{z:,.2f}".translate(str.maketrans(",.", ".,"))


def lines(table, form="{} {} {}"):
    return "".join(form.format(*point) + "\n" for point in table)


FORMS = {
    "NA.asc": lambda d: ESRI + body(d),
    "star.asc": lambda d: GRASS + body(d, "*"),
    "word for null.grd": lambda d: GRASS + "null: none-here\n" + body(d, "none-here"),
    "declared.txt": lambda d: ESRI.upper() + "NODATA_value -1\n" + body(d, "-1"),
    "centre and corner.asc": lambda d: ESRI.replace("xllcorner 500000", "xllcenter 500015") + body(d, "nan"),
    "decimal commas.asc": lambda d: ESRI + body(d, spell=german),
    "from a spreadsheet.csv": lambda d: ESRI.replace(" ", ";").replace("\n", ";;;\n") + body(d, "", ";"),
    "bare comma.asc": lambda d: ESRI.replace("cellsize 30", "cellsize  ,3E+02") + body(d),
    "commas.csv": lambda d: ESRI.replace(" ", ",") + body(d, "", ","),
    "one line.asc": lambda d: ESRI + body(d).replace("\n", " "),
    "exponents.asc": lambda d: ESRI + body(d, spell=lambda z: f"{z:.6E}".replace("E", "D")),
    "utf-16.asc": lambda d: (ESRI + body(d)).replace("\n", "\r\n").encode("utf-16"),
    "packed.asc.gz": lambda d: gzip.compress((ESRI + body(d)).encode()),
    "gaps.xyz": lambda d: lines(points(d)),
    "shuffled.xyz": lambda d: lines(np.random.default_rng(1).permutation(points(d))),
    "named.csv": lambda d: "Survey\n\nid,Height (m),Northing,Easting\n" + lines(points(d), '7,"{2:,.1f}",{1},{0}'),
    "empty cells.tsv": lambda d: "x\ty\tz\n500015\t4099985\t\n" + lines(points(d), "{}\t{}\t{}"),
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


FAULTS = {
    "short row.asc": (lambda d: ESRI + body(d).replace("1010.00 1020.00", "1010.00", 1).replace(" ", " ", 1), "line"),
    "extra row.asc": (lambda d: ESRI.replace("nrows 24", "nrows 23") + body(d), "line 29"),
    "missing row.asc": (lambda d: ESRI.replace("nrows 24", "nrows 25") + body(d), "line 29"),
    "swapped.asc": (lambda d: ESRI.replace("ncols 24\nnrows 24", "ncols 2\nnrows 3") + "1 2 3\n4 5 6\n", "line 7"),
    "word.asc": (lambda d: ESRI + body(d).replace("1025.00", "oops", 1), "line 7"),
    "no size.asc": (lambda d: ESRI.replace("cellsize 30\n", "") + body(d), "lacks cellsize"),
    "unclear comma.asc": (lambda d: ESRI + body(d, spell="{:,.0f}".format), "decimals or thousands"),
    "first point.csv": (lambda d: "y,x,z\n15,15,about 1\n15,45,2\n45,15,3\n45,45,4\n", "line 2"),
    "twice.xyz": (lambda d: lines([*points(d), (500045, 4099985, 3)]), "line 575"),
    "off the grid.xyz": (lambda d: lines([*points(d), (500056, 4099985, 3)]), "not on an even grid"),
    "scattered.xyz": (lambda d: lines(np.random.default_rng(1).integers(0, 300, (400, 3))), "line"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_file_that_contradicts_itself_is_refused_with_the_line(desk, name):
    make, phrase = FAULTS[name]
    assert phrase in desk.refusal(save(desk, name, make(desk)))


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
        assert "warning" in desk.said
