"""These helpers start `ksa serve`, and a Chromium that is installed on the machine."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_BROWSERS = "chromium", "chromium-browser", "google-chrome", "microsoft-edge"


def browser_path() -> str | None:
    return os.environ.get("KSA_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def served(*arguments: object) -> Iterator[str]:
    """Runs the server for the length of the block, and gives the page's address."""
    command = [sys.executable, "-m", "ksa", "serve", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        try:
            yield process.stdout.readline().split()[-1]
        finally:
            process.terminate()


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (browser := playwright.chromium.launch(executable_path=browser_path()))
        browser.close()
