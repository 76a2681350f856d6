"""Tables, models and the progress of a fit, as a person sees them."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from . import _native

SHOWN_ROWS = 10
SHOWN_COLUMNS = 100
WIDEST_CELL = 48
GAP = "  "

BAR_WIDTH = 24
SECONDS_BETWEEN_DRAWINGS = 0.1


class Described:
    """Shows its ``str`` in IPython and in notebooks."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


class Column(NamedTuple):
    cells: list[str]
    """The name, and then the values."""
    is_numeric: bool


def is_at_prompt() -> bool:
    """Whether this is Python's own interactive prompt, which shows a value by its ``repr``."""
    return hasattr(sys, "ps1")


def as_text(table: _native.Table) -> str:
    """The first rows. Columns that do not fit the terminal are continued below."""
    from shutil import get_terminal_size

    room, blocks, used = get_terminal_size((120, 0)).columns, list[list[list[str]]](), 0
    for cells, is_numeric in _first_rows(table):
        width = max(map(_width, cells))
        pads = (" " * (width - _width(cell)) for cell in cells)
        padded = [p + c if is_numeric else c + p for p, c in zip(pads, cells, strict=True)]
        if not blocks or used + width > room:
            blocks.append([])
            used = 0
        blocks[-1].append(padded)
        used += width + len(GAP)
    texts = ("\n".join(GAP.join(row).rstrip() for row in zip(*b, strict=True)) for b in blocks)
    return "\n\n".join([*texts, _extent(table)])


def as_html(table: _native.Table) -> str:
    from html import escape

    def line(tag: str, cells: tuple[str, ...]) -> str:
        # A notebook would take text between dollar signs for a formula.
        safe = (escape(cell).replace("$", "<span>$</span>") for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in safe)}</tr>"

    names, *rows = list(zip(*(column.cells for column in _first_rows(table)), strict=True)) or [()]
    body = "".join(line("td", row) for row in rows)
    head = f"<thead>{line('th', names)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table><p>{_extent(table)}</p>"


def _first_rows(table: _native.Table) -> list[Column]:
    columns = list(zip(table.column_names(), table.cells(SHOWN_ROWS), strict=True))
    return [
        Column([_shown(text) for text in (name, *values)], is_numeric)
        for name, (values, is_numeric) in columns[:SHOWN_COLUMNS]
    ]


def _extent(table: _native.Table) -> str:
    def count(total: int, shown: int, noun: str) -> str:
        part = f"{shown} of " if total > shown else ""
        return f"{part}{total:,} {noun}{'' if total == 1 else 's'}"

    rows, columns = table.num_rows(), len(table.column_names())
    return f"{count(rows, SHOWN_ROWS, 'row')}, {count(columns, SHOWN_COLUMNS, 'column')}"


def _shown(text: str | None) -> str:
    """Both ends of a long text, with nothing in it that could act on a terminal."""
    if text is None:
        return "null"
    if len(text) > WIDEST_CELL:
        half = (WIDEST_CELL - 3) // 2
        text = f"{text[:half]}...{text[-half:]}"
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _width(text: str) -> int:
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


@contextmanager
def progress_bar(wanted: bool, total: int | None) -> Iterator[Callable[[int, int], None] | None]:
    """Gives the function to which a fit reports its scan and the rows that this has read."""
    if not wanted:
        yield None
        return
    start, drawn, widest = time.monotonic(), -SECONDS_BETWEEN_DRAWINGS, 0

    def draw(text: str, end: str = "") -> None:
        nonlocal widest
        line = f"{text}, {time.monotonic() - start:.1f} s"
        widest = max(widest, len(line))
        print(f"\r{line:{widest}}", end=end, file=sys.stderr, flush=True)

    def bar(rows: int) -> str:
        if total is None:
            return f"{rows:,} rows"
        full = BAR_WIDTH * rows // total if total else BAR_WIDTH
        return f"[{'#' * full:{BAR_WIDTH}}] {rows:,} of {total:,} rows"

    def report(scan: int, rows: int) -> None:
        nonlocal drawn
        if (now := time.monotonic() - start) >= drawn + SECONDS_BETWEEN_DRAWINGS:
            drawn = now
            draw(f"Fitting, scan {max(scan, 1)}: {bar(rows)}")

    report(1, 0)
    try:
        yield report
    except BaseException:
        draw("Stopped", "\n")
        raise
    draw("Fitted" if total is None else f"Fitted: {bar(total)}", "\n")
