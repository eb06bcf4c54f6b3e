"""This module finds the C++ compiler that builds ksa: the machine's, or else Zig's from PyPI."""

from __future__ import annotations

import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

ZIG = "ziglang==0.17.*"
_PROBE = b"#include <optional>\nint main() { return int(*std::optional<__int128>(0)); }\n"


@lru_cache(None)
def own_compiler() -> list[str] | None:
    """Gives the command of the machine's own compiler, if it has one that works.

    On Windows only CXX can name one: MSVC lacks __int128, and GCC misaligns AVX's vectors.
    """
    given = os.environ.get("CXX")
    usual = [] if sys.platform == "win32" else [["c++"], ["g++"], ["clang++"]]
    compilers = [split_command(given)] if given else usual
    return next(filter(_works, compilers), None)


def split_command(text: str) -> list[str]:
    """Splits a program from its arguments. An existing program's path needs no quotes."""
    for end in range(len(text), 0, -1):
        if text[end : end + 1] in ("", " ") and shutil.which(text[:end]):
            return [text[:end], *_words(text[end:])]
    return _words(text)


def _words(text: str) -> list[str]:
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if sys.platform == "win32":  # where a backslash or an apostrophe is part of a path
        lexer.escape, lexer.quotes = "", '"'
    try:
        return list(lexer)
    except ValueError:
        sys.exit(f"CXX has a quote that is not closed; mend or unset it: {os.environ.get('CXX')}")


def command_for_cmake(compiler: list[str]) -> str:
    """Joins a command for CXX. CMake takes a backslash in the program's path for an escape."""
    if sys.platform != "win32":
        return shlex.join(compiler)
    return subprocess.list2cmdline([compiler[0].replace("\\", "/"), *compiler[1:]])


def _works(compiler: list[str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.cpp").write_bytes(_PROBE)
        command = [*compiler, "-std=c++17", "probe.cpp", "-o", "probe"]
        try:
            return subprocess.run(command, cwd=folder, capture_output=True).returncode == 0
        except OSError:
            return False


def zig() -> Path:
    spec = find_spec("ziglang")
    if spec is None or spec.origin is None:
        sys.exit(f'ksa needs a C++17 compiler; install GCC or Clang, or run pip install "{ZIG}"')
    return Path(spec.origin).with_name("zig.exe" if sys.platform == "win32" else "zig")


def zig_target() -> str:
    """Names this Python's system for Zig, without the features of this CPU."""
    if sys.platform == "win32":
        return f"{'aarch64' if 'arm' in sysconfig.get_platform() else 'x86_64'}-windows-gnu"
    machine = platform.machine().replace("arm64", "aarch64")
    if sys.platform == "darwin":
        return f"{machine}-macos.11.0"
    return f"{machine}-linux-{'gnu.2.17' if platform.libc_ver()[0] == 'glibc' else 'musl'}"


def host_compiler() -> list[str]:
    """Gives the command that compiles the C++ of the tests and the benchmarks."""
    return own_compiler() or [str(zig()), "c++", "-target", zig_target(), "-fno-sanitize=undefined"]


def check_headers() -> None:
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        sys.exit(
            "ksa needs Python's C headers; install them "
            "(apt install python3-dev, dnf install python3-devel), or install one of its wheels"
        )
