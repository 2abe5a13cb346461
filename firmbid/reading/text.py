"""Bytes to text, for tables and case files alike."""

import codecs
import re
import unicodedata
from pathlib import Path

from finance.errors import InputError

_UTF_8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")  # in Windows-1252, Ã before a symbol
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole of a regular file of at most `limit` bytes."""
    try:
        if not path.is_file():
            raise InputError(f"{path} is not a file. Check the path.")
        if (size := path.stat().st_size) > limit:
            raise InputError(f"{path} has {size:,} bytes, and the limit is {limit:,}. Split it, or cut it down.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Close it in other programs, and check access."
        ) from None


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding: as stated, as marked, UTF-16 by its zero bytes, UTF-8, or else Windows-1252."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if marked is None and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    for name in [encoding or marked] if encoding or marked else ["utf-8", "cp1252"]:
        try:
            text = data.decode(str(name))
        except (UnicodeError, LookupError):
            continue
        if name == "cp1252" and not encoding and _UTF_8_LETTER.search(data):
            raise InputError(
                "This is UTF-8 with some bytes of another encoding. Save it again as UTF-8, or set encoding."
            )
        if "\0" not in text:
            return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a")), str(name)
    raise InputError(f"This is not text in {encoding or 'UTF-8, UTF-16 or Windows-1252'}. Save it as UTF-8.")


def plain(text: object) -> str:
    """Lower case, without accents, and with single spaces for all punctuation: the form in which names are compared."""
    letters = unicodedata.normalize("NFKD", str(text).casefold())
    return " ".join("".join(c if c.isalnum() else " " for c in letters if not unicodedata.combining(c)).split())
