"""A MATPOWER case saved as a MATLAB ``.mat`` file."""

from pathlib import Path

from stackga import InputError
from stackga.files.text import read_bytes
from stackga_grid.network import Network
from stackga_grid.readers import MOST_MEGABYTES, mat_format
from stackga_grid.readers.matpower_case import from_case
from stackga_grid.readers.matpower_fields import find_case

_ADVICE = "Save it with save('case.mat', 'mpc', '-v7')."


def read(path: Path) -> Network:
    data = read_bytes(path, MOST_MEGABYTES)
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"MAT files of version 7.3 cannot be read. {_ADVICE}")
    try:
        variables = mat_format.variables(data, MOST_MEGABYTES)
    except mat_format.DamagedError as fault:
        raise InputError(f"it is not a readable MAT file ({fault}). {_ADVICE}") from None
    return from_case(find_case(variables))
