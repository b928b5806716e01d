"""A pytest plugin with which build/conda sends each test to the environment that has what it needs."""

import inspect
import re

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "qgis: the test needs QGIS")
    config.addinivalue_line("markers", "netcdf: the test may need GDAL's netCDF driver")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for test in items:
        if "qgis" in test.nodeid or "plugin_zip" in test.fixturenames:
            test.add_marker("qgis")
        # The decorators are left out, since they list the parameters of the test's other cases too.
        body = inspect.getsource(test.function).partition("def ")[2]
        parameters = test.callspec.params if hasattr(test, "callspec") else {}
        words = f"{body} {parameters}".lower()
        # The folder formats/ of the test data holds netCDF files among others.
        if re.search(r"""netcdf|\.nc["']|["']formats["'/]""", words):
            test.add_marker("netcdf")
