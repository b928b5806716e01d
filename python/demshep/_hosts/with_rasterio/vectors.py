"""Vector files and GDAL's folders, through pyogrio, which is loaded only for them."""

from __future__ import annotations

from types import ModuleType

from .projector import Projector


def _pyogrio() -> ModuleType:
    try:
        import pyogrio.raw
    except ImportError as error:
        raise RuntimeError('that needs pyogrio; pip install "demshep[files]"') from error
    module: ModuleType = pyogrio
    return module


def listing(folder: str) -> list[str]:
    return [name.removeprefix(folder).lstrip("/") for name in _pyogrio().vsi_listtree(folder)]


def layer_names(name: str) -> list[str]:
    return [str(layer) for layer, _ in _pyogrio().list_layers(name)]


def geometries(name: str, layer: str, where: str) -> tuple[str, list[bytes]]:
    # A condition can use only the columns that are read.
    about, _, found, _ = _pyogrio().raw.read(name, layer=layer, where=where or None, force_2d=True)
    crs = Projector().parse_crs(about["crs"]) if about["crs"] else ""
    return crs, [wkb for wkb in (() if found is None else found) if wkb is not None]
