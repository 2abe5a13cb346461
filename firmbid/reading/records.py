"""Tables of named things, such as bids or projects, whose columns go by many names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from finance.errors import InputError
from finance.numbers import Bools, Floats
from finance.spec import suggest
from firmbid.reading.source import Inputs, Source
from firmbid.reading.table import Table, read_tables


class RecordSource(Source):
    """A table with one row for each thing."""

    columns: dict[str, str] = {}  # noqa: RUF012
    """The file's header for each column that is not found by its usual names."""


@dataclass(frozen=True)
class Records:
    """The rows of all files of a source, and where each has each column."""

    tables: list[Table]
    positions: list[dict[str, int]]

    def __contains__(self, name: str) -> bool:
        return name in self.positions[0]

    def header(self, name: str) -> str:
        return self.tables[0].header[self.positions[0][name]]

    def texts(self, name: str) -> NDArray[np.str_]:
        return np.array(
            [text for table, at in zip(self.tables, self.positions, strict=True) for text in table.texts(at[name])],
            dtype=str,
        )

    def numbers(self, name: str, *, required: bool = False) -> Floats:
        return np.concatenate(
            [table.numbers(at[name], required=required) for table, at in zip(self.tables, self.positions, strict=True)]
        )

    def keep(self, chosen: Bools) -> "Records":
        parts = np.split(chosen, np.cumsum([len(table.rows) for table in self.tables])[:-1])
        return Records(
            [table.keep(np.flatnonzero(part).tolist()) for table, part in zip(self.tables, parts, strict=True)],
            self.positions,
        )

    def refuse(self, bad: Bools, name: str, problem: str) -> None:
        """Raise an error that names the cell of the first bad row, if there is one."""
        if bad.any():
            row = int(bad.argmax())
            for table, at in zip(self.tables, self.positions, strict=True):
                if row < len(table.rows):
                    raise table.error(row, at[name], problem)
                row -= len(table.rows)


def read_records(
    source: RecordSource, names: Mapping[str, Sequence[str]], required: Sequence[str], inputs: Inputs
) -> Records:
    """`names` has the usual headers of each column, beyond its own name. A header that is not used is noted."""
    for name in source.columns:
        if name not in names:
            raise InputError(f"No such column is read. {suggest(name, names)}", f"columns.{name}")
    tables = read_tables(source, inputs)
    positions: list[dict[str, int]] = []
    for table in tables:
        found = {}
        for name, usual in names.items():
            candidates = [source.columns[name]] if name in source.columns else [name, *usual]
            if name in required or name in source.columns or table.matches(candidates):
                found[name] = table.find(candidates, f"columns.{name}", in_part=name in source.columns)
        if positions and found.keys() != positions[0].keys():
            raise InputError(f"{table.path} and {tables[0].path} have different columns. Give all files the same.")
        table.note("columns: " + ", ".join(f"{name} from '{table.header[column]}'" for name, column in found.items()))
        if unused := [title for column, title in enumerate(table.header) if title and column not in found.values()]:
            table.note(f"not used: {', '.join(unused)}")
        positions.append(found)
    return Records(tables, positions)
