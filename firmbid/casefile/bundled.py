"""The cases that ship with firmbid."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the cases inside the package; a checkout has them beside it.
FOLDER = _PACKAGE / "cases" if (_PACKAGE / "cases").is_dir() else _PACKAGE.parent / "cases"


def bundled_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.glob("*.yaml"), key=lambda path: path.stem)}


def bundled_countries() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.glob("countries/*.yaml"))}
