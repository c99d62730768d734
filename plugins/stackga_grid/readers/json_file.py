"""A file written by ``pandapower.to_json``, read as plain data."""

import json
from pathlib import Path
from typing import Any

from stackga import InputError
from stackga.files.text import read_text
from stackga_grid.network import Network
from stackga_grid.readers import MOST_MEGABYTES
from stackga_grid.readers.matpower_case import from_case
from stackga_grid.readers.pandapower_tables import TABLES, Cells, from_tables

MOST_NESTING = 64

_USUAL_PACKAGES = ("pandapower", "pandas", "numpy", "geopandas", "geojson", "shapely", "networkx")
_USUAL_BUILTINS = ("tuple", "set", "frozenset", "complex")


def read(path: Path) -> Network:
    content = _parse(read_text(path, MOST_MEGABYTES, words_matter=False))
    _refuse_foreign_objects(content)
    if _class_of(content) == "pandapowerNet":
        content = content.get("_object")
        content = _parse(content) if isinstance(content, str) else content
    if not isinstance(content, dict):
        raise InputError("it is not a pandapower network.")
    if "per_unit" in content or "network" in content or "elements" in content:
        raise InputError(
            "it is JSON from PowerModels, PSS/E (RAWX) or Egret, not from pandapower. Convert it: "
            f"powerio.emit(powerio.parse({path.name!r}), 'psse', 'grid.raw')"
        )
    if "baseMVA" in content:  # A PYPOWER dict, saved as it is.
        return from_case(content)
    tables = {name: _cells(name, content[name]) for name in TABLES if name in content}
    parameters = {name: _unwrapped(value) for name, value in content.items()}
    options = parameters.get("user_pf_options")
    options = options if isinstance(options, dict) else {}
    return from_tables(tables, parameters, {key: _unwrapped(options[key]) for key in options})


def _parse(text: str, where: str = "it") -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise _too_deep() from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{where} is not valid JSON: {error}.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if mapping.setdefault(key, value) is not value:
            raise InputError(f"the key {key[:40]!r} appears twice.")
    return mapping


def _too_deep() -> InputError:
    return InputError(f"its JSON is nested more than {MOST_NESTING} deep.")


def _class_of(value: Any) -> Any:
    return value.get("_class") if isinstance(value, dict) else None


def _refuse_foreign_objects(value: Any, depth: int = 0) -> None:
    """Such an object is never built, but it may be the very data that the network needs."""
    if depth > MOST_NESTING:
        raise _too_deep()
    if isinstance(value, dict) and "_module" in value:
        module, name = str(value["_module"]), _class_of(value)
        usual_builtin = module == "builtins" and name in _USUAL_BUILTINS
        if module.split(".")[0] not in _USUAL_PACKAGES and not usual_builtin:
            raise InputError(
                f"it holds a Python object from the module {module[:60]!r}, and a grid file may "
                "not load code. Remove the object, or pass the net itself from Python."
            )
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, dict | list):
                _refuse_foreign_objects(item, depth + 1)


def _unwrapped(value: Any) -> Any:
    """pandapower wraps NumPy's numbers."""
    is_number = isinstance(value, dict) and value.get("_module") == "numpy"
    return value.get("_object") if is_number else value


def _cells(name: str, frame: Any) -> Cells:
    table = frame.get("_object") if _class_of(frame) in ("DataFrame", "GeoDataFrame") else None
    table = _parse(table, f"table '{name}'") if isinstance(table, str) else table
    if name != "controller":  # Users' own controllers are common, and are left out by design.
        _refuse_foreign_objects(table)
    if isinstance(table, dict):
        columns, index, rows = (table.get(part) for part in ("columns", "index", "data"))
        if (
            isinstance(columns, list)
            and isinstance(index, list)
            and isinstance(rows, list)
            and all(isinstance(row, list) for row in rows)
        ):
            return Cells(list(map(str, columns)), index, [list(map(_unwrapped, r)) for r in rows])
    raise InputError(
        f"table '{name}' is not as pandapower.to_json writes it. Save the net again with "
        "pandapower 2 or later."
    )
