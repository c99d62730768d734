"""Writes tables for LaTeX, in which users' text stays text."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from stackga.core.presentation import Section

_SYMBOLS = {
    "ς": "varsigma",
    "ϵ": "epsilon",
    "ϕ": "phi",
    "ϑ": "vartheta",
    "≤": "le",
    "≥": "ge",
    "≠": "ne",
    "≈": "approx",
    "∞": "infty",
}
_SPECIAL = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    # At the start of a row, the command before it would take these for its own.
    **{sign: f"{{{sign}}}" for sign in "[]*("},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\symbol{34}}",
    # LaTeX has no commands for the Greek letters that look like Latin ones.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{sign: rf"\ensuremath{{\{name}}}" for sign, name in _SYMBOLS.items()},
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_FIGURES = re.compile(r"[-+\d.,e%\[\] ]*\d[-+\d.,e%\[\] ]*|-")


@dataclass(frozen=True)
class Table:
    section: Section
    names: int
    """How many of the first columns hold names, and never numbers."""
    label: str
    bold: Collection[tuple[int, int]] = ()
    """Cells, by row and column."""


def escaped(text: str) -> str:
    """Greek letters are spelt out, since pdfLaTeX cannot set them in text."""
    signs = "".join(map(_sign, unicodedata.normalize("NFC", text)))
    return re.sub(r"-(?=-)", "-{}", signs)


def latex_text(tables: Sequence[Table]) -> str:
    """A float for each table."""
    return "% Needs \\usepackage{booktabs}.\n" + "\n".join(map(_float, tables))


def _float(table: Table) -> str:
    section = table.section
    numeric = [
        position >= table.names and any(_FIGURES.fullmatch(cell) for cell in column)
        for position, column in enumerate(zip(*section.rows, strict=True))
    ]
    rows = [
        [
            _figures(cell) if own and _FIGURES.fullmatch(cell) else escaped(cell)
            for cell, own in zip(row, numeric, strict=True)
        ]
        for row in section.rows
    ]
    for row, column in table.bold:
        rows[row][column] = rf"\textbf{{\boldmath{rows[row][column]}}}"
    lines = [
        r"\begin{table}",
        r"\centering\small\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{escaped(' '.join([f'{section.title}.', *section.lines]))}}}",
        rf"\label{{{table.label}}}",
        r"\smallskip",
        rf"\begin{{tabular}}{{{''.join('r' if own else 'l' for own in numeric)}}}",
        r"\toprule",
        _line([escaped(name) for name in section.columns]),
        r"\midrule",
        *map(_line, rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _figures(text: str) -> str:
    """Our own numbers, with true minus signs and powers of ten."""
    if text == "-":
        return "--"
    text = re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot10^{\1\2}", text)
    return "$" + re.sub(r",(?=\d)", "{,}", text).replace("%", r"\%") + "$"


def _sign(character: str) -> str:
    if unicodedata.name(character, "").startswith("GREEK"):
        character = unicodedata.normalize("NFD", character)[0]  # Without its accent.
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return rf"\ensuremath{{\{name.title() if character.isupper() else name.lower()}}}"
    return _SPECIAL.get(character, character if character.isprintable() else " ")
