"""This module shows a progress bar on standard error, if that is a terminal and work is slow."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ksa.model.decimals import in_full
from ksa.result import relative_gap
from ksa.search.state import Progress
from ksa.views.numbers import in_percent

_QUIET_SECONDS = 0.3
_WITH_SHARE = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
_WITHOUT_SHARE = "{desc} {elapsed}{postfix}"


class Bar:
    def __init__(self, title: str, hint: str, aim: str = "profit") -> None:
        self._title, self._hint, self._aim = title, hint, aim
        self._from = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self._tqdm: Any = None

    def show(self, share: float | None, text: str) -> None:
        if time.monotonic() < self._from:
            return
        if self._tqdm is None:
            from tqdm import tqdm

            if self._hint:
                self.say(f"ksa: {self._hint}")
            style = _WITHOUT_SHARE if share is None else _WITH_SHARE
            self._tqdm = tqdm(
                desc=self._title,
                total=1.0,
                initial=share or 0,
                bar_format=style,
                leave=False,
                dynamic_ncols=True,
            )
        self._from = time.monotonic() + 0.1
        self._tqdm.n = share or 0
        self._tqdm.set_postfix_str(text)

    def watch(self, progress: Progress) -> None:
        share, profit, bound, words = progress
        if words:
            self.show(share, words)
        elif profit is None:
            self.show(share, "no feasible choice yet")
        elif time.monotonic() >= self._from:
            gap = in_percent(relative_gap(profit, bound))
            self.show(share, f"{self._aim} {in_full(profit)}, bound {in_full(bound)}, gap {gap}")

    def say(self, line: str) -> None:
        if self._tqdm is not None:
            self._tqdm.clear()
        print(line, file=sys.stderr)

    def close(self) -> None:
        if self._tqdm is not None:
            self._tqdm.close()


@contextmanager
def progress_bar(title: str, hint: str = "", aim: str = "profit") -> Iterator[Bar]:
    """Gives a bar that closes with the block. The hint is said once, before the bar first shows."""
    bar = Bar(title, hint, aim)
    try:
        yield bar
    finally:
        bar.close()
