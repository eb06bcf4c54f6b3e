"""This module writes a command line so that it can be pasted into a shell."""

import re
import shlex
import sys
from collections.abc import Iterable


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    """Prefers double quotes, which mean the same in a POSIX shell, in PowerShell and in cmd."""
    if re.fullmatch(r"[\w./:=+-]+", word):
        return word
    if sys.platform != "win32":
        return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
    if re.search(r"[$`]", word):  # PowerShell would expand it, and cmd has no way to agree
        return "'" + word.replace("'", "''") + "'"
    return '"' + word.replace('"', '""') + '"'
