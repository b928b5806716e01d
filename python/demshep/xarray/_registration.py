"""Register the accessor as soon as xarray is there. xarray has no entry points for accessors."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def register_with_xarray() -> None:
    if sys.modules.get("xarray") is None:
        sys.meta_path.insert(0, _Watcher())
    else:
        _register(__import__("xarray"))  # which waits if another thread is still importing it


def _register(xarray: Any) -> None:
    # A script of the user's, or a mock, may go by the same name.
    if hasattr(xarray, "register_dataarray_accessor") and not hasattr(xarray.DataArray, "demshep"):
        from ._accessor import Accessor

        xarray.register_dataarray_accessor("demshep")(Accessor)


class _Watcher:
    """Lets the other finders find xarray, and steps in after its loader.

    It stays in ``sys.meta_path``, since removing it could make an import on another thread skip a finder.
    """

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "xarray":
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                if hasattr(spec.loader, "exec_module"):
                    loader: Any = _Loader(spec)
                    spec.loader = loader
                return spec
        return None


class _Loader:
    """Stands in for xarray's loader until the module runs, and leaves no trace in it."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec = spec
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_loader"), name)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._spec.loader = self._loader
        self._loader.exec_module(module)
        _register(module)
