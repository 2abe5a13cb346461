"""The errors that every package raises. They live here because `finance` is the lowest layer."""

from collections.abc import Iterator
from contextlib import contextmanager


class FirmbidError(Exception):
    """An error whose message is meant for the user."""


class InputError(FirmbidError, ValueError):
    """Bad input. `field` is the dotted key at fault, relative to the model that raises the error."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class PluginError(FirmbidError):
    """A policy, auction format or other plug-in raised an exception."""


class blame:  # a class, since a generator takes five times as long to enter and a market enters it very often
    """Name the plug-in `part` in any unexpected exception raised inside the block."""

    __slots__ = ("part",)

    def __init__(self, part: str) -> None:
        self.part = part

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Exception) and not isinstance(error, FirmbidError):
            raise PluginError(f"{self.part} failed: {type(error).__name__}: {error}") from error


@contextmanager
def within(key: str) -> Iterator[None]:
    """Make the field of any input error raised inside the block relative to `key`."""
    try:
        yield
    except InputError as error:
        error.field = f"{key}.{error.field}" if error.field else key
        raise
