"""Compile loops with numba, and keep the result on disk wherever that can be written."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


class _Announcer(event.Listener):
    """Says once that one of our loops is being compiled. A loop that is read from disk raises no event."""

    announced, is_kept = False, True

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].py_func.__module__.startswith("auction."):
            self.announced = True
            after = "Later runs start at once." if self.is_kept else "To keep it, set NUMBA_CACHE_DIR to a folder."
            logging.getLogger("firmbid").warning(f"Compiling the dispatch, which takes about 20 seconds. {after}")

    def on_end(self, ended: event.Event) -> None:
        pass


_announcer = _Announcer()
event.register("numba:compile", _announcer)  # type: ignore[no-untyped-call]


def compiled(function: Function) -> Function:
    """The compiled code is kept beside the source, or else in the user's cache, or else not at all."""
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # numba found no folder that it can write to
        _announcer.is_kept = False
        return cast(Function, numba.njit(**options)(function))
