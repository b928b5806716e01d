import copy
import gc
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import demshep
import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval2d
from numpy.testing import assert_allclose, assert_array_equal


def test_the_reference_values_hold(test_data):
    cases = json.loads((test_data / "reference" / "values.json").read_text())["cases"]
    assert cases
    for case in cases:
        surface = demshep.Surface(**{key: case[key] for key in ("z", "x", "y", "method", "degree", "power")})
        x, y, z = np.transpose(case["points"])
        assert_allclose(surface(x, y), z, rtol=0, atol=1e-7 * np.ptp(case["z"]), err_msg=case["name"])


def test_points_broadcast_and_scalars_stay_scalars(plane):
    surface = demshep.Surface(plane())
    x, y = np.linspace(0, 23, 7, dtype=np.float32), np.linspace(23, 0, 10)[::2, None]
    assert_allclose(surface(x, y), 1000 + 10 * x.astype(float) + 5 * y)
    assert_allclose(surface(x[::-1], 2), 1010 + 10 * x[::-1].astype(float))
    assert_array_equal(surface.grid(x, y[:, 0]), surface(x, y))
    assert surface.grid(x, [], dtype="float32").shape == (0, 7)
    assert isinstance(surface(1, 2), float)


def test_missing_and_outside_points_are_nan(plane):
    x = np.ma.masked_equal([1, 2, np.nan, np.inf, -0.6, 1e300], 2)
    assert_allclose(demshep.Surface(plane())(x, 0), [1010] + [np.nan] * 5)


def test_derivatives_match_a_quadratic_on_uneven_axes():
    x, y = np.cumsum(np.random.default_rng(1).uniform(0.8, 1.2, (2, 30)), axis=1)
    surface = demshep.Surface(x**2 + 3 * x * y[::-1, None], x, y[::-1], method="classic")
    values = surface.sample(14.2, 15.1, ["height", "dzdx", "dzdy"])
    assert values == pytest.approx({"height": 14.2**2 + 3 * 14.2 * 15.1, "dzdx": 28.4 + 45.3, "dzdy": 42.6})


@pytest.mark.parametrize(("method", "degree", "power"), [("smooth", (3, 3), 2), ("classic", (2, 2), 4)])
def test_weighted_patches_sum_to_the_surface(rough, method, degree, power):
    surface = demshep.Surface(rough, transform=(0, 2, 0, 0, 0, -3), method=method)
    total = 0
    for start, weight in surface.weights(41.3, -20.9).items():
        p = surface.patch(*start)
        u, v = (41.3 - p.centre[0]) / p.scale[0], (-20.9 - p.centre[1]) / p.scale[1]
        total += weight * polyval2d(v, u, p.coefficients)
    assert total == pytest.approx(surface(41.3, -20.9), abs=1e-6)
    assert (surface.degree, surface.power, surface.weights(-99, 0)) == (degree, power, {})


def test_more_patch_starts_than_a_first_guess_are_all_listed(rough):
    assert demshep.Surface(rough).patch_starts() == (list(range(127)), list(range(87)))


def test_a_surface_pickles_with_its_mask_axes_and_options(rough):
    z = np.ma.masked_greater(rough, 800)
    surface = demshep.Surface(z, np.arange(130) ** 1.1, method="classic", power=6)
    x, y = np.random.default_rng(2).uniform(0, 89, (2, 500))
    assert 0 < np.isnan(surface(x, y)).sum() < 500
    for twin in (pickle.loads(pickle.dumps(surface)), copy.deepcopy(surface)):
        assert_array_equal(twin(x, y), surface(x, y))


def test_a_surface_keeps_its_heights_alive():
    surface = demshep.Surface(np.full((2000, 2000), 412, ">f4"))
    gc.collect()
    assert surface(1000.5, 7) == pytest.approx(412)


def test_threads_share_a_surface_on_a_file(rough, write_dem):
    random = np.random.default_rng(3)
    x, y = random.uniform(440000, 443900, (16, 300)), random.uniform(4117300, 4120000, (16, 300))
    with demshep.Surface.open(write_dem(rough)) as surface, ThreadPoolExecutor(4) as pool:
        expected = demshep.Surface(rough, transform=surface.source_grid.transform)(x, y)
        assert_array_equal(list(pool.map(surface, x, y)), expected)
        assert_array_equal(pickle.loads(pickle.dumps(surface))(x, y), expected)
    with pytest.raises(demshep.UsageError, match="closed"):
        surface(x, y)


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda z: demshep.Surface(z, x=[0, 1]), "2 coordinates but `z` has 24 columns"),
        (lambda z: demshep.Surface(z, y=np.zeros(24)), "strictly ascending"),
        (lambda z: demshep.Surface(z, x=z), "shape"),
        (lambda z: demshep.Surface(z, x=range(24), transform=(0, 1, 0, 0, 0, 1)), "only one"),
        (lambda z: demshep.Surface(z, factor=2), "no option `factor`"),
        (lambda z: demshep.Surface(z, power=0.1), "smallest that works"),
        (lambda z: demshep.Surface(z)([1, 2], [1, 2, 3]), "broadcast"),
        (lambda z: demshep.Surface(z)("1", 2), "real numbers"),
        (lambda z: demshep.Surface(z)(1, 2, "colour"), "no product"),
        (lambda z: demshep.Surface(z).grid([1], [2], dtype=int), "float32 or float64"),
        (lambda z: demshep.Surface(z).patch(2**64, 0), "no patch"),
    ],
)
def test_misuse_is_refused_with_the_cause(plane, use, words):
    with pytest.raises(demshep.UsageError, match=words):
        use(plane())
