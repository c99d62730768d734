"""Splits a PSS/E RAW file into sections of records, and writes them as powerio expects them.

powerio reads versions 32 to 35, and tells a section by the comment above it. PSS/E itself goes by
their order, so a file whose sections end in a bare 0 would lose them in silence.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, takewhile
from typing import NamedTuple

from stackga import InputError

VERSIONS = range(30, 36)

# By powerio's name: the first version that has it, and how a comment names it.
_SECTIONS = {
    "SYSTEM-WIDE": (34, "SYSTEM.WIDE"),
    "BUS": (30, "BUS"),
    "LOAD": (30, "LOAD"),
    "FIXED SHUNT": (31, "FIXED"),
    "GENERATOR": (30, "GEN"),
    "BRANCH": (30, "(NON.?TRANSFORMER )?BRANCH"),
    "SYSTEM SWITCHING DEVICE": (34, "(SYSTEM )?SWITCHING"),
    "TRANSFORMER": (30, "TRANSFORMER"),
    "AREA": (30, "AREA"),
    "TWO-TERMINAL DC": (30, "(TWO|2).TERMINAL"),
    "VSC DC": (30, "VSC|VOLTAGE SOURCE"),
    "IMPEDANCE CORRECTION": (30, "(TRANSFORMER )?IMPEDANCE"),
    "MULTI-TERMINAL DC": (30, "MULTI.?TERMINAL"),
    "MULTI-SECTION LINE": (30, "MULTI.?SECTION"),
    "ZONE": (30, "ZONE"),
    "INTER-AREA TRANSFER": (30, "INTER.?AREA"),
    "OWNER": (30, "OWNER"),
    "FACTS": (30, "FACTS"),
    "SWITCHED SHUNT": (30, "SWITCHED"),
    "GNE": (32, "GNE"),
    "INDUCTION MACHINE": (33, "INDUCTION"),
    "SUBSTATION": (34, "SUBSTATION"),
}
_BY_BUS = (*list(_SECTIONS)[1:8], "SWITCHED SHUNT")
MODELLED = (*_BY_BUS, "IMPEDANCE CORRECTION")
# PSS/E does not escape a quote in a name, as in 'ST JOHN'S' or '20' MILL'. So a quote closes only
# before a separator, and not if a word or a slash and then a closing quote follow it.
_REST_OF_NAME = "|".join(
    (
        r"""[^,'"]{1,16}\1\s*,""",
        r"""\s*/[^,]{1,16}\1\s*,\s*\d""",
        r"""\s[\s\d]{0,16}[^\s\d.,'"/+-][^,'"/]{0,16}\1(?:\s|$)""",
        r""",\s*[^\W\d][^,'"]{0,16}\1\s*,""",
    )
)
_TOKEN = re.compile(rf"""(['"]).{{0,80}}?\1(?![^\s,/]|{_REST_OF_NAME})|[^\s,/]+|,|/.*""")
_FORTRAN_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)[dD][+-]?\d+")
_TITLE_LINES = 2
_NUMBER = re.compile(r"[+-]?\.?\d")
_VERSION_IN_COMMENT = re.compile(r"(?i)(?:PSS.{0,5}E|rawd)[ -]?(\d\d)")
_UNLIMITED = "9999"
_VERSION_30_BUS_FIELDS = 11


class Record(NamedTuple):
    line: int
    fields: list[str]
    """As written, with their quotes. One that is left out is ""."""
    comment: str

    def get(self, position: int) -> str:
        return "".join(self.fields[position : position + 1]).strip("' ")

    def error(self, complaint: str) -> InputError:
        return InputError(f"line {self.line}: {complaint}")


@dataclass
class Raw:
    version: int
    header: Record
    sections: dict[str, list[Record]] = field(default_factory=dict)
    is_whole: bool = False
    """Whether it ends in a Q, or has all the sections that are modelled."""

    def elements(self, name: str) -> list[list[Record]]:
        """The records of each element of a section. A transformer has four or five."""
        rest = iter(self.sections[name])
        return [_transformer(each, rest) if name == "TRANSFORMER" else [each] for each in rest]

    def text(self) -> str:
        lines = [f"0, {self.header.get(1) or 100}, {max(self.version, 33)}", "case", ""]
        for name in MODELLED:
            if name != "BUS" or self.version >= 34:
                lines.append(f"0 / BEGIN {name} DATA")
            # powerio would lose an empty field at the start of a line.
            lines += (",".join(each or "''" for each in r.fields) for r in self.sections[name])
        return "\n".join([*lines, "0 / END OF DATA", "Q", ""])


def split(text: str) -> Raw:
    numbered = enumerate(text.replace("\x1a", "").split("\n"), 1)  # Ctrl-Z ends a DOS file.
    lines = (_record(*each) for each in numbered if not each[1].lstrip().startswith("@"))
    header = next((each for each in lines if each.fields), Record(1, [], ""))
    # A blank IC is 0. The base MVA then tells the line from a table's header.
    leaves_out_ic = header.fields and not header.get(0) and _NUMBER.match(header.get(1) or "100")
    if header.get(0) not in ("0", "1") and not leaves_out_ic:
        raise header.error("it does not start as a PSS/E RAW file does, as in '0, 100.0, 33'.")
    if header.get(0) == "1":
        raise header.error("it holds only changes to another case (IC is 1). Save the whole case.")
    records = [each for each in _without_titles(list(lines)) if each.fields]
    raw = Raw(_version(header, records), header)
    _fill_sections(raw, records)
    _modernise(raw)
    return raw


def _without_titles(lines: list[Record]) -> list[Record]:
    """PSS/E has two lines of title. Other programs and editors leave fewer, or add more."""
    for at, line in enumerate(lines[:_TITLE_LINES]):
        if _is_bus(line):
            return lines[at:]
    rest = lines[_TITLE_LINES:]
    words = sum(1 for _ in takewhile(_is_title, rest))
    return rest[words:] if words < len(rest) and _is_bus(rest[words]) else rest


def _is_bus(line: Record) -> bool:
    """A number, a name, a voltage and a type. Fields that are left out need a name in quotes."""
    number, kv, kind = line.get(0), line.get(2), line.get(3)
    if not number.isdecimal() or number == "0":
        return False
    return _has_name(line) or (bool(_NUMBER.match(kv)) and kind in ("1", "2", "3", "4"))


def _has_name(line: Record) -> bool:
    return len(line.fields) > 1 and line.fields[1].startswith("'")


def _is_title(line: Record) -> bool:
    return not (_NUMBER.match(line.get(0)) or _has_name(line))


def _record(number: int, line: str) -> Record:
    fields: list[str] = []
    after_comma = True
    for match in _TOKEN.finditer(line):
        token = match[0]
        if token[0] == "/":
            return Record(number, fields, token)
        if match[1]:
            fields.append("'{}'".format(token[1:-1].replace("'", " ")))
        elif _FORTRAN_NUMBER.fullmatch(token):
            fields.append(token.upper().replace("D", "E"))
        elif token != "," or after_comma:
            fields.append(token.strip(",").replace("'", ""))
        after_comma = token == ","
    return Record(number, fields, "")


def _version(header: Record, records: list[Record]) -> int:
    """Older files state it only in a comment, or not at all."""
    in_comment = _VERSION_IN_COMMENT.search(header.comment)
    stated = header.get(2).partition(".")[0] or (in_comment[1] if in_comment else "")
    if not stated:
        return 30 if records and len(records[0].fields) == _VERSION_30_BUS_FIELDS else 33
    if stated not in map(str, VERSIONS):
        raise header.error(
            f"it is a RAW file of version {stated[:20]}, and versions {VERSIONS[0]} to "
            f"{VERSIONS[-1]} can be read. Save it as one of those."
        )
    return int(stated)


def _fill_sections(raw: Raw, records: list[Record]) -> None:
    raw.sections = {name: [] for name in _SECTIONS}
    order = [name for name, (since, _) in _SECTIONS.items() if since <= raw.version]
    if raw.version == 30:
        order.insert(order.index("VSC DC") + 1, order.pop())
    if order[0] == "SYSTEM-WIDE" and records and _is_data(records[0]):
        del order[0]
    name, ended, rest = order[0], set(), iter(records)
    for record in rest:
        if record.get(0).upper() == "Q":
            raw.is_whole = True
            return
        # In the later sections, a record's further lines may start with 0.
        if record.get(0) == "0" and (name in _BY_BUS or not _NUMBER.match(record.get(1))):
            ended.add(name)
            following = order[order.index(name) + 1 :] if name in order else []
            name = _announced(record) or next(iter(following), "")
        elif name:
            raw.sections[name] += _transformer(record, rest) if name == "TRANSFORMER" else [record]
        if name == "SUBSTATION" and raw.sections[name]:  # It has sections within it.
            break
    if "TRANSFORMER" not in ended:
        last = records[-1] if records else raw.header
        raise last.error(f"it is cut short, in or before its {name.lower() or 'last'} data.")
    raw.is_whole = "SWITCHED SHUNT" in ended


def _is_data(record: Record) -> bool:
    return record.get(0) != "0" and bool(_NUMBER.match(record.get(0)))


def _announced(end: Record) -> str | None:
    """The section that a comment says comes next. Some programs leave empty sections out."""
    _, begins, title = end.comment.upper().partition("BEGIN ")
    names = [name for name, (_, words) in _SECTIONS.items() if re.match(words, title.strip())]
    return names[-1] if begins and names else None


def _transformer(first: Record, rest: Iterator[Record]) -> list[Record]:
    count = 4 if re.search("[1-9]", first.get(2)) else 3
    lines = list(islice(rest, count))
    if len(lines) < count or any(each.fields in (["0"], ["Q"]) for each in lines):
        raise first.error(f"this transformer needs {count} more lines of data.")
    return [first, *lines]


def _modernise(raw: Raw) -> None:
    """Brings versions 30 and 31 to the layout of 33, and fills in what powerio would take for 0."""
    sections = raw.sections
    for line, fields, _ in sections["BUS"] if raw.version == 30 else ():
        number, name, kv, kind, g, b, area, zone, vm, va = _padded(fields, 10)[:10]
        fields[:] = number, name, kv, kind, area, zone, "", vm, va
        sections["FIXED SHUNT"].append(Record(line, [number, "'1'", "1", g, b], ""))
    for record in sections["SWITCHED SHUNT"] if raw.version < 32 else ():
        _padded(record.fields, 2)[2:2] = "0", "1"
    for record in sections["BRANCH"]:
        if not record.get(4):
            raise record.error("a branch needs its reactance, as field 5.")
        record.fields[1] = record.fields[1].removeprefix("-")  # The metered end.
        if raw.version == 30:
            del record.fields[14:]
    p_max = 16 + (raw.version >= 35)
    for record in sections["GENERATOR"]:
        for position, default in ((4, _UNLIMITED), (5, f"-{_UNLIMITED}"), (p_max, _UNLIMITED)):
            _padded(record.fields, p_max + 1)[position] = record.get(position) or default


def _padded(fields: list[str], count: int) -> list[str]:
    fields += [""] * (count - len(fields))
    return fields
