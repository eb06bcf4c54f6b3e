"""This module installs the command's signal handlers.

A signal that is ignored, as under nohup, stays so.
"""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TERMINATING = "SIGTERM", "SIGHUP", "SIGBREAK"  # no system has all three


@contextmanager
def exiting_on_ctrl_c(report: Callable[[], int]) -> Iterator[None]:
    """Makes Ctrl-C end the process at once, with the status that `report` gives."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: os._exit(report()))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def clean_up_when_terminated(clean_up: Callable[[], None]) -> None:
    """Makes a terminating signal call `clean_up` before it ends the process."""

    def terminate(number: int, _: object) -> None:
        clean_up()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # a container's first process survives its own signal

    for name in _TERMINATING:
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, terminate)
