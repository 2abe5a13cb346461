"""A file of any supported kind as rows of cells."""

import csv
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any, TypeAlias

from finance.errors import InputError
from finance.spec import suggest
from firmbid import limits
from firmbid.reading.text import decode, plain

Cell: TypeAlias = str | float | datetime | timedelta | None

_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


@dataclass(frozen=True)
class Grid:
    """`lines` has the line, or the sheet's row, on which each row starts. Text is trimmed, and None is empty."""

    rows: list[list[Cell]]
    lines: list[int]
    description: str
    is_text: bool


def read_grid(path: Path, data: bytes, sheet: str | None, encoding: str | None, separator: str | None) -> Grid:
    """Workbooks are told by their content, whatever their name ends in."""
    try:
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _workbook(data, sheet)
        if data.startswith(b"\x1f\x8b"):
            raise InputError("This file is compressed. Unpack it.")
        return _delimited(*decode(data, encoding), separator)
    except InputError as error:
        raise InputError(f"{path}: {error}", error.field) from None


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return (value if value.isascii() else value.translate(_INVISIBLE)).strip() or None
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime | timedelta):
        return value
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second) if isinstance(value, time) else None


def _check_unpacked(data: bytes) -> None:
    """Refuse a workbook that is small on disk but huge in memory, before it is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > limits.UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {size:,} bytes, and the limit is {limits.UNPACKED_BYTES:,}. Split it."
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                content = archive.read(name)
                columns = set(re.findall(rb'<c r="([A-Z]+)\d+"[^>]*[^/]>', content))
                width = max(
                    (int(c, 36) - 9 if len(c) == 1 else 26 ** (len(c) - 1) * (c[0] - 63) for c in columns), default=0
                )
                last = max(map(int, re.findall(rb'<row r="(\d+)"[^>]*[^/]>', content)), default=0)
                if width * last > limits.TABLE_CELLS:
                    raise InputError(
                        f"A sheet spans over {limits.TABLE_CELLS:,} cells. Delete stray cells, or split it."
                    )


def _workbook(data: bytes, sheet: str | None) -> Grid:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_unpacked(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [name for name in book.sheet_names if sheet is None or plain(name) == plain(sheet)]
        if not names:
            raise InputError(f"There is no sheet '{sheet}'. {suggest(sheet, book.sheet_names)}", "sheet")
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        # A cover or a page of notes has a single column; a table has more.
        tables = [name for name, each in sheets.items() if each.width > 1 and each.height > 1] or names[:1]
        if len(tables) > 1:
            raise InputError(f"Several sheets hold a table: {', '.join(tables)}. Name one with the key sheet.", "sheet")
        rows = [[_cell(value) for value in row] for row in sheets[tables[0]].to_python(skip_empty_area=False)]
    except (CalamineError, zipfile.BadZipFile, OSError, RuntimeError) as error:
        raise InputError(
            f"This workbook cannot be opened ({error}). Save it again as xlsx, without a password."
        ) from None
    return Grid(rows, list(range(1, len(rows) + 1)), f"workbook, sheet '{tables[0]}'", is_text=False)


def _split(text: str, separator: str) -> Any:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t", strict=False
    )


def _guess_separator(text: str) -> str:
    """The separator that splits the most lines alike. Commas lose ties, since they may be decimal marks."""
    head = text[:60_000]
    best, best_score = " ", 0.0
    for separator in _SEPARATORS:
        widths = Counter(len(row) for row in _split(head, separator) if any(row))
        lines = sum(widths.values())
        split = sum(count for width, count in widths.items() if width > 1)
        alike = max((count for width, count in widths.items() if width > 1), default=0)
        score = (alike + split) / 2 / max(lines, 1) * (0.75 if separator == "," else 1.0)
        if alike > 1 and score > max(best_score, 0.2):
            best, best_score = separator, score
    return (
        next((each for each in _SEPARATORS if each in head), " ")
        if head.strip().count("\n") == 0 and "\r" not in head.strip()
        else best
    )


def _delimited(text: str, encoding: str, separator: str | None) -> Grid:
    if text.lstrip()[:1] in ("<", "{"):
        raise InputError("This is a web page, XML or JSON, not a table. Open it in a spreadsheet and save it as xlsx.")
    if declared := re.match(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', text):
        separator, text = separator or declared[1], text[declared.end() :]
    rows: list[list[Cell]] = []
    lines: list[int] = []
    try:
        separator = separator or _guess_separator(text)
        if separator == " ":
            text = "\n".join(line.strip() for line in text.splitlines())
        reader, line = _split(text, separator), 1
        for row in reader:
            rows.append([_cell(value) for value in row])
            lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {len(lines) + 1} cannot be split ({error}). Look for an unclosed quote.") from None
    return Grid(rows, lines, f"text, {encoding}, separated by {_SEPARATORS.get(separator, 'space')}s", is_text=True)
