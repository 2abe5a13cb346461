"""Dates and times as people write them, in English, Spanish, Portuguese and German."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache

from firmbid.reading.text import plain

_MONTH_NAMES = (
    "january enero janeiro januar janner",
    "february febrero fevereiro februar",
    "march marzo marco marz maerz mrz",
    "april abril",
    "may mayo maio mai",
    "june junio junho juni",
    "july julio julho juli",
    "august agosto",
    "september septiembre setiembre setembro",
    "october octubre outubro oktober",
    "november noviembre novembro",
    "december diciembre dezembro dezember",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun "
    "lunes martes miercoles jueves viernes sabado domingo segunda terca quarta quinta sexta feira "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag"
)
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "o", *_WEEKDAYS.split()}
_CLOCK = re.compile(
    r"(?:^|(?<=\d)T|[\s,]+)(?P<hour>\d{1,2})[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|uhr|h)?\s*(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_INTERVAL = re.compile(r"(\S+ \d\d:\d\d(?::\d\d)?) - \S+ \d\d:\d\d(?::\d\d)?")
_HOUR = re.compile(r"(?:h|hora|hour|stunde|he)?\s*(\d{1,2})\s*h?", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True, slots=True)
class Clock:
    """A time of day, and its zone if it states one."""

    since_midnight: timedelta
    zone: timezone | None = None

    def on(self, day: datetime) -> datetime:
        return (day + self.since_midnight).replace(tzinfo=self.zone)


def _clock(match: re.Match[str]) -> Clock | None:
    hour, minute, second = int(match["hour"]), int(match["minute"]), int(match["second"] or 0)
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        return None
    zone = UTC if match["zone"] else None
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", match["zone"] or ""):
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        if shift > timedelta(hours=14):
            return None
        zone = timezone(shift if offset[1] == "+" else -shift)
    return Clock(timedelta(hours=hour, minutes=minute, seconds=second), zone)


def read_clock(text: str) -> Clock | None:
    """A time such as "13:30", "1:30 PM", "1300 UTC", or the start of "13:00 - 14:00"."""
    text = re.sub(r"^(\d\d)(\d\d)( UTC)?$", r"\1:\2\3", re.sub(r"^(\d\d?:\d\d) ?[-–] ?\d\d?:\d\d$", r"\1", text))
    match = _CLOCK.match(text)
    return match and _clock(match)


def read_hour(text: str) -> int | None:
    """The number in an hour's label such as "7", "H07" or "Hora 7"."""
    match = _HOUR.fullmatch(text)
    return int(match[1]) if match and int(match[1]) <= 24 else None


def read_date(text: str) -> dict[str, datetime]:
    """What `text` could stand for, by order ("dmy" and "mdy"); empty if it is no date. A month is its first day."""
    if len(text) > 70:
        return {}
    clock = None
    if interval := _INTERVAL.fullmatch(text):  # it stands for its start
        text = interval[1]
    if match := _CLOCK.search(text):
        text, clock = text[: match.start()], _clock(match)
        if clock is None:
            return {}
    return {order: clock.on(day) if clock else day for order, day in _days(text).items()}


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, datetime]:
    parts = [part for part in re.findall(r"[0-9]+|[^\W\d]+", plain(text)) if part not in _FILLERS]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part not in numbers]
    sizes = tuple(map(len, numbers))
    found: dict[str, tuple[str, str | int, str | int]] = {}
    if len(words) == 1 and words[0] in MONTHS and sizes in ((4,), (2,)):
        found = {"any": (numbers[0], MONTHS[words[0]], 1)}
    elif len(words) == 1 and words[0] in MONTHS and len(sizes) == 2:
        year, day = numbers if sizes[0] == 4 else numbers[::-1]
        found = {"any": (year, MONTHS[words[0]], day)}
    elif words and not re.fullmatch(r"\d{4}M\d\d", text):
        return {}
    elif len(sizes) == 3 and sizes[0] == 4 and max(sizes[1:]) <= 2:
        found = {"any": (numbers[0], numbers[1], numbers[2])}
    elif len(sizes) == 3 and max(sizes[:2]) <= 2 and sizes[2] in (2, 4):
        found = {"dmy": (numbers[2], numbers[1], numbers[0])}
        if "." not in text:  # no one puts the month first between points
            found["mdy"] = (numbers[2], numbers[0], numbers[1])
    elif len(sizes) == 2 and max(sizes) == 4 and min(sizes) <= 2 and re.fullmatch(r"\d+[-/M]\d+|\d\d\.\d{4}", text):
        year, month = numbers if sizes[0] == 4 else numbers[::-1]
        found = {"any": (year, month, 1)}
    days = {order: day for order, fields in found.items() if (day := _day(*fields))}
    return dict.fromkeys(("dmy", "mdy"), days["any"]) if "any" in days else days


def _day(year: str, month: str | int, day: str | int) -> datetime | None:
    """Two-digit years run from 1950 to 2049."""
    number = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 50 else 1900)
    try:
        return datetime(number, int(month), int(day)) if len(year) in (2, 4) and 1800 <= number <= 2200 else None
    except (ValueError, OverflowError):
        return None
