"""The kinds and sizes of image file. Checking them needs no matplotlib."""

from stackga.core.basics.errors import InputError, suggestion

FORMATS = ("png", "pdf", "svg")
_NARROWEST, _WIDEST = 3, 30


def check_format(name: str) -> str:
    if name not in FORMATS:
        raise InputError(f"Unknown format '{name}'. {suggestion(name, FORMATS)}")
    return name


def check_width(inches: float | None) -> None:
    if inches is not None and not _NARROWEST <= inches <= _WIDEST:
        raise InputError(
            f"A figure's width is from {_NARROWEST} to {_WIDEST} inches, not {inches:g}."
        )
