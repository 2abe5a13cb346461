"""Find the table inside a grid: titles above, the header, the body, and totals and notes below."""

import math
import re
from collections import Counter
from datetime import datetime

from finance.errors import InputError
from firmbid.reading.dates import read_date
from firmbid.reading.grid import Cell
from firmbid.reading.numbers import is_missing, read_number
from firmbid.reading.text import plain

_TOTAL = re.compile(
    r"(grand |gran |sub ?)?(totals?|totales|totais|suma?|soma|summe|gesamt|insgesamt"
    r"|average|mean|promedio|media|mittelwert)( geral| general)?"
)
_NOTE = re.compile(r"[*#†(©]|(sources?|notes?|fuente|notas?|fonte|obs|quelle|hinweis|anmerkung|stand)\b", re.IGNORECASE)
_UNIT = re.compile(r"[\[(].*[\])]|\S*/\S+|[kMG]Wh?|%|°C|[A-Z]{3}|[€$£-]")
_MEANS = {"average", "mean", "promedio", "media", "mittelwert"}
_SAMPLE_ROWS = 200


def _is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or read_number(cell) is not None or bool(read_date(cell))


def find_header(rows: list[list[Cell]]) -> tuple[int, int]:
    """The positions of the header and of the first row after it and after any row of units.

    The header is the first row as wide as the body, or the last of several such rows that hold no values.
    """
    filled = [
        (position, row) for position, row in enumerate(rows[: 5 * _SAMPLE_ROWS]) if any(c is not None for c in row)
    ]
    filled = filled[:_SAMPLE_ROWS]
    if not filled:
        raise InputError("The file is empty. Check that it was saved or downloaded whole.")
    widths = [sum(cell is not None for cell in row) for _, row in filled]
    usual = max(Counter(width for width in widths if width > 1).items(), key=lambda item: item[::-1], default=(1, 0))[0]
    wide = [
        (position, row)
        for (position, row), width in zip(filled, widths, strict=True)
        if width >= max(0.7 * usual, min(usual, 2))
    ]
    header = last = wide[0][0]
    before = rows[header - 1] if header else []
    if (
        before
        and before[0] is None
        and sum(cell is not None for cell in before) == usual - 1
        and any(map(_is_value, filter(None, rows[header])))
    ):
        return header - 1, header  # a header that leaves the first column unnamed
    has_values = [any(_is_value(cell) for cell in row if not is_missing(cell)) for _, row in wide]
    for (position, row), values in zip(wide[1:], has_values[1:], strict=True):
        # Under a line such as "Source, XM" the header follows. Under a full header, a row without values is bad data.
        above = sum(cell is not None for cell in rows[header])
        if (
            values
            or not any(has_values[1:])
            or (above >= max(usual, 3) and position == last + 1 and not _is_units(row))
        ):
            break
        header, last = (header if _is_units(row) else position), position
    if (
        last + 1 < len(rows)
        and _is_units(rows[last + 1])
        and any(isinstance(c, str) and not c.isalpha() for c in rows[last + 1])
    ):
        last += 1
    if any(isinstance(cell, datetime) or (isinstance(cell, str) and read_date(cell)) for cell in rows[header][:1]):
        raise InputError("The table has no header. Add a row of column names above the data, or set header_row.")
    return header, last + 1


def _is_units(row: list[Cell]) -> bool:
    cells = [cell for cell in row if cell is not None]
    return bool(cells) and all(
        isinstance(cell, str) and _UNIT.fullmatch(cell) and not _is_value(cell) for cell in cells
    )


def find_end(rows: list[list[Cell]], first: int) -> int:
    """The position after the last row of data or totals. Notes follow it."""
    end = len(rows)
    while end > first:
        cells = [cell for cell in rows[end - 1] if cell is not None]
        if cells:
            label = cells[0] if isinstance(cells[0], str) else ""
            apart = not any(cell is not None for cell in rows[end - 2])
            only_text = not any(map(_is_value, cells))
            prose = only_text and ((len(cells) == 1 and apart) or len(label.split()) > 4)
            if not (prose or (_NOTE.match(label) and (only_text or (apart and len(cells) < 3)))):
                break
        end -= 1
    return end


def totals(rows: list[list[Cell]]) -> set[int]:
    """The positions of rows of totals. A bidder may be called Total, so the name alone is not enough: the row must
    stand among dates, or one of its numbers must be the sum or the mean of two or more rows above it.
    """
    found: set[int] = set()
    for position, row in enumerate(rows):
        column, label = next((column, cell) for column, cell in enumerate(row) if cell is not None)
        if position and isinstance(label, str) and label[0].isalpha() and _TOTAL.fullmatch(plain(label)):
            above = [each for each in range(position) if each not in found]
            recent = [each for each in above if each > max(found, default=-1)]
            top = rows[0][column]
            if (top is not None and _is_value(top)) or any(
                _sums_up(row, [rows[each] for each in span], label) for span in (above, recent)
            ):
                found.add(position)
    return found


def _sums_up(row: list[Cell], above: list[list[Cell]], label: str) -> bool:
    def value(cell: Cell, mark: str) -> float | None:
        reading = read_number(cell) if isinstance(cell, str) else None
        return cell if isinstance(cell, float) else reading.values.get(mark) if reading else None

    count = len(above) if plain(label) in _MEANS else 1
    return len(above) > 1 and any(
        math.isclose(stated, sum(value(each[column], mark) or 0.0 for each in above) / count, rel_tol=1e-3)
        for column, cell in enumerate(row)
        for mark in ".,"
        if (stated := value(cell, mark))
    )
