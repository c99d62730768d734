"""A MATPOWER case file, ``.m``."""

from pathlib import Path
from typing import Any

from stackga import InputError
from stackga.files.text import read_text
from stackga_grid import matlab
from stackga_grid.network import Network
from stackga_grid.readers import MOST_MEGABYTES
from stackga_grid.readers.matpower_case import from_case
from stackga_grid.readers.matpower_fields import NETWORK_FIELDS, find_case


def read(path: Path) -> Network:
    return from_case(parse_case(read_text(path, MOST_MEGABYTES, words_matter=False)))


def parse_case(text: str) -> dict[str, Any]:
    """The fields of the case that the text defines."""
    variables, outputs = matlab.evaluate(text)
    # Version 1 of the format returns the matrices one by one.
    if len(outputs) > 1 and not isinstance(variables.get(outputs[0]), dict):
        case = {
            field: variables[name]
            for field, name in zip(NETWORK_FIELDS, outputs, strict=False)
            if name in variables
        }
    else:
        name = outputs[0] if outputs else "mpc"
        _require_known(name, variables.get(name))
        if outputs and name not in variables:
            raise InputError(f"its function returns '{name[:40]}', which it never sets.")
        case = find_case({name: variables[name]} if outputs else variables)
    for field in NETWORK_FIELDS:
        _require_known(field, case.get(field))
    return case


def _require_known(name: str, value: Any) -> None:
    if isinstance(value, matlab.Unknown):
        raise InputError(
            f"line {value.line}: {value.cause}. The network ('{name[:40]}') depends on that line. "
            "Mend it or, if it is valid MATLAB, save the case there with savecase."
        )
