"""The links of a TNTP network, the format of the Transportation Networks collection."""

import re
from pathlib import Path

from stackga.core.basics.errors import InputError, warn
from stackga.files.networks.edge_tables import read_quantities
from stackga.files.networks.request import Request, StoredEdges
from stackga.files.numerals import is_numeral
from stackga.files.sheets import MOST_MEGABYTES, Cell, Line, Sheet
from stackga.files.table import Table, key_of
from stackga.files.text import read_text

_STANDARD = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_METADATUM = re.compile(r"<([^>]*)>(.*)")
_HEADER_START = re.compile(r"(?:init|from|tail|start|source|a\b|u\b)", re.IGNORECASE)
_END_OF_LINK = re.compile(r"(?:\t *)?;")
_BETWEEN_HEADERS = (r"\s*\t\s*", r"\s{2,}", r"\s+")


def from_tntp(path: Path, encoding: str | None, request: Request) -> StoredEdges:
    text = read_text(path, MOST_MEGABYTES, words_matter=False, encoding=encoding)
    metadata: dict[str, str] = {}
    header, records = Line(0, [""]), list[tuple[int, str]]()
    for number, line in enumerate(map(str.lstrip, text.split("\n")), 1):
        if found := _METADATUM.match(line):
            metadata[key_of(found[1]).replace("through", "thru")] = found[2]
        elif not records and _HEADER_START.match(words := line.strip().strip("~; \t")):
            header = Line(number, [words.partition(";")[0].strip()])
        elif not line.startswith("~"):
            # A semicolon ends a link, and a tilde starts a comment.
            parts = _END_OF_LINK.split(line.partition("~")[0])
            records += [(number, part.lstrip()) for part in parts if part.strip()]
    links = _links(path, records, str(header.cells[0]))
    _check_links(path, links, metadata)
    table = Table(Sheet(path.name, delimiter=","), _headers(path, header, links[0]), links)
    tails, heads = (table.integers(column).tolist() for column in (0, 1))
    first_thru = _count(path, metadata, "first thru node")
    if first_thru is None:
        warn(f"{path.name} has no <FIRST THRU NODE>, so a path may cross every node.")
    return StoredEdges(
        path.name,
        [(str(a), str(b)) for a, b in zip(tails, heads, strict=True)],
        read_quantities(table, request),
        zones={str(node) for node in tails + heads if 0 < node < (first_thru or 0)},
    )


def _links(path: Path, records: list[tuple[int, str]], header: str) -> list[Line]:
    """Two tabs in a row hold a blank cell, or only align the columns. The widths tell which."""
    by_spaces = [Line(number, [*record.split()]) for number, record in records]
    widths = {len(link.cells) for link in by_spaces}
    if not records or (len(widths) == 1 and _split_header(header, min(widths))):
        return by_spaces
    by_tabs = _by_tabs(records, len(re.split(_BETWEEN_HEADERS[0], header))) or _by_tabs(records, 0)
    if not by_tabs or by_tabs == by_spaces:
        return by_spaces
    width, usual = len(by_tabs[0].cells), len(_STANDARD.split())
    if len(widths) > 1 or _split_header(header, width):
        return by_tabs
    if widths == {usual}:
        return by_spaces
    reading = "a blank cell" if width == usual else "one tab"
    warn(
        f"{path.name} has two tabs in a row, and no header that tells whether they hold a blank "
        f"cell. They were read as {reading}. Add a header that names each column."
    )
    return by_tabs if width == usual else by_spaces


def _by_tabs(records: list[tuple[int, str]], headers: int) -> list[Line]:
    """Empty unless tabs alone divide every link into the same columns."""
    width = max(headers, *(record.rstrip().count("\t") + 1 for _, record in records))
    links = []
    for number, record in records:
        cells = [cell.strip() for cell in record.split("\t")[:width]]
        if len(cells) < width or any(" " in cell for cell in cells):
            return []
        links.append(Line(number, [*cells]))
    return links


def _check_links(path: Path, links: list[Line], metadata: dict[str, str]) -> None:
    if "total od flow" in metadata or (links and key_of(links[0].cells[0]) in ("origin", "node")):
        raise InputError(f"{path.name} has trips or nodes, not links. Give the '_net.tntp' file.")
    if not links:
        raise InputError(f"{path.name} has no links.")
    first = links[0]
    for number, cells in links:
        if len(cells) < 2 or not is_numeral(str(cells[0])):
            raise InputError(
                f"{path.name}, line {number}: a link starts with its two nodes. "
                "Start a comment with ~."
            )
        if len(cells) != len(first.cells):
            raise InputError(
                f"{path.name}, line {number}: this link has {len(cells)} values, and the one on "
                f"line {first.number} has {len(first.cells)}."
            )
    if (stated := _count(path, metadata, "number of links")) not in (None, len(links)):
        warn(f"{path.name} has {len(links)} links, though <NUMBER OF LINKS> says {stated}.")


def _headers(path: Path, header: Line, link: Line) -> Line:
    written, width = str(header.cells[0]), len(link.cells)
    if cells := _split_header(written, width):
        return Line(header.number, cells)
    standard: list[Cell] = [*_STANDARD.split()[:width]]
    if written:
        warn(
            f"{path.name}, line {header.number}: the headers do not match the {width} values of a "
            f"link, so the usual order was assumed: {', '.join(map(str, standard))}."
        )
    return Line(header.number, standard)


def _split_header(written: str, width: int) -> list[Cell]:
    """Empty if it has another width. Older files have spaces within their headers."""
    for between in _BETWEEN_HEADERS:
        cells = re.split(between, written)
        if len(cells) == width:
            return [*cells]
    return []


def _count(path: Path, metadata: dict[str, str], key: str) -> int | None:
    if key not in metadata:
        return None
    if not (found := re.fullmatch(r"\s*([0-9]{1,18})(?:\.0+)?[\s;]*(?:~.*)?", metadata[key])):
        raise InputError(f"{path.name}: <{key.upper()}> should be followed by a whole number.")
    return int(found[1])
