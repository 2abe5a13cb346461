"""Start a case of one's own from a bundled one."""

import shutil
from pathlib import Path

from finance.errors import FirmbidError, InputError
from finance.spec import suggest
from firmbid.casefile.bundled import bundled_cases, bundled_countries


def copy_case(name: str, folder: Path) -> Path:
    """Copy a bundled case or country, and its folder of tables if it has one. Nothing is overwritten."""
    cases = bundled_cases() | bundled_countries()
    if name not in cases:
        raise InputError(f"There is no bundled case '{name}'. {suggest(name, cases)}")
    parts = [path for path in (cases[name], cases[name].with_suffix("")) if path.exists()]
    for part in parts:
        if (folder / part.name).exists():
            raise InputError(f"{folder / part.name} exists already. Choose another folder, or move it away.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for part in parts:
            (shutil.copytree if part.is_dir() else shutil.copyfile)(part, folder / part.name)
    except OSError as error:
        raise FirmbidError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None
    return folder / cases[name].name
