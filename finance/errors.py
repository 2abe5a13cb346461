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


@contextmanager
def blame(part: str) -> Iterator[None]:
    """Name the plug-in `part` in any unexpected exception raised inside the block."""
    try:
        yield
    except FirmbidError:
        raise
    except Exception as error:
        raise PluginError(f"{part} failed: {type(error).__name__}: {error}") from error


@contextmanager
def within(key: str) -> Iterator[None]:
    """Make the field of any input error raised inside the block relative to `key`."""
    try:
        yield
    except InputError as error:
        error.field = f"{key}.{error.field}" if error.field else key
        raise
