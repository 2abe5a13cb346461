"""The result of a run."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from firmbid.studies.base import Answer


@dataclass(frozen=True)
class Result:
    """`tables` are DataFrames by name, `findings` the answer in sentences, and `record` what run.json holds."""

    title: str
    description: str
    tables: dict[str, pd.DataFrame]
    warnings: list[str]
    record: dict[str, Any]
    _answer: Answer

    @property
    def findings(self) -> list[str]:
        return self._answer.findings

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the report, the workbook, the tables and run.json. Earlier results stay whole if this fails."""
        from firmbid.output.folder import save

        return save(self, self._answer, Path(folder))

    def __repr__(self) -> str:
        return "\n".join([self.title, *self.findings, f"Tables: {', '.join(self.tables)}"])

    def _repr_html_(self) -> str:
        from firmbid.output.report import render

        return render("notebook.html", self, self._answer)
