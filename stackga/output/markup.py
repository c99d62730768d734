"""Sections of a report as HTML and as Markdown."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from stackga.core.presentation import Section


def sections_html(sections: Iterable[Section]) -> str:
    """For a notebook. No text is taken for markup."""
    return f"<div>{''.join(part for section in sections for part in _html(section))}</div>"


def sections_markdown(sections: Iterable[Section]) -> str:
    """For a run's description. No text is taken for markup."""
    return "\n\n".join(part for section in sections for part in _markdown(section))


def markdown_text(text: object) -> str:
    # An underscore within a word is no markup, and the run table shows descriptions as they are.
    line = " ".join(str(text).split())
    return re.sub(r"[\\`*\[\]|]|(?<!\w)_|_(?!\w)", r"\\\g<0>", line).replace("<", "&lt;")


def _html(section: Section) -> Iterator[str]:
    def row(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    yield f"<h4>{escape(section.title)}</h4>"
    if section.rows:
        head = f"<thead>{row(section.columns, 'th')}</thead>" if any(section.columns) else ""
        body = "".join(row(cells, "td") for cells in section.rows)
        yield f"<table>{head}<tbody>{body}</tbody></table>"
    yield from (f"<p>{escape(line)}</p>" for line in section.lines)


def _markdown(section: Section) -> Iterator[str]:
    yield f"**{markdown_text(section.title)}**"
    if section.rows:
        columns = section.columns or [""] * len(section.rows[0])
        # MLflow leaves no space between columns.
        head, *body = (
            f"| {'&emsp; | '.join(map(markdown_text, row))} |" for row in [columns, *section.rows]
        )
        yield "\n".join([head, "|" + " --- |" * len(columns), *body])
    yield from map(markdown_text, section.lines)
