"""Numbers as people write them."""

import math
import re
from dataclasses import dataclass

_MISSING = {
    "-",
    "--",
    "–",
    "—",
    "n/a",
    "na",
    "nan",
    "null",
    "none",
    "#n/a",
    "#n/d",
    "#nv",
    "n.a.",
    "n/d",
    "nd",
    "s/d",
    "k.a.",
}
_CURRENCY = r"(?:[A-Z]{0,3}\$|[€£]|USD|EUR|GBP|BRL|COP|NIO)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?{_CURRENCY}? ?(?P<late_sign>[-+]?)(?P<digits>[\d.,](?:[\d.,]|[ '](?=\d{{3}}))*)"
    rf"(?P<exponent>[eE][-+]?\d{{1,3}})?(?P<last_sign>-?) ?(?:(?P<percent>%)|{_CURRENCY})?",
    re.ASCII,
)
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
_FORMS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?")
    for mark, other in ((".", ","), (",", "."))
}


@dataclass(frozen=True, slots=True)
class Reading:
    """A cell's value under each decimal mark that it fits."""

    values: dict[str, float]

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1

    @property
    def mark(self) -> str | None:
        """The decimal mark, if the cell proves it."""
        return next(iter(self.values)) if len(self.values) == 1 else None


def is_missing(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in _MISSING)


def read_number(text: str) -> Reading | None:
    """What `text` could stand for, or None if it is no number. "(5)" is −5 and "5%" is 0.05."""
    text = text.translate(_TYPOGRAPHY).strip().removeprefix("'")
    bracketed = text.startswith("(") and text.endswith(")")
    match = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text) if len(text) < 60 else None
    if match is None or not any(map(str.isdigit, digits := match["digits"])):
        return None
    signs = match["sign"] + match["late_sign"] + match["last_sign"] + "-" * bracketed
    if len(signs) > 1:
        return None
    exponent = int((match["exponent"] or "e0")[1:]) - 2 * bool(match["percent"])
    values = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(digits):
            whole, _, fraction = digits.partition(mark)
            if match["exponent"] and not (whole or "0").isdigit():
                continue
            value = float(f"{signs}{''.join(filter(str.isdigit, whole))}.{fraction}0e{exponent}")
            if math.isfinite(value):
                values[mark] = value
    return Reading(values) if values else None
