"""Installs a wheel into its target's own Python, and says how that runs here."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from scripts.compiler import zig
from scripts.prepare import INSTALL
from scripts.wheels.targets import PYTHON_VERSION, WORK, Target, program, run

ARM_LIBRARIES = Path("/usr/aarch64-linux-gnu")
# pip reads the markers of requirements for this system, and not for the target.
ONLY_ON_WINDOWS = "colorama", "tzdata"
# calamine needs this function, which Wine 8 lacks.
PROCESS_PRNG = """
int SystemFunction036(void*, unsigned);
__declspec(dllexport) int ProcessPrng(void* to, size_t size) { return SystemFunction036(to, size); }
"""


def installed(target: Target, extras: str = "", more: Sequence[str] = ()) -> list[str]:
    """The command for a Python that has the wheel, with those extras and further packages."""
    if not target.wheel.exists():
        sys.exit(f"there is no {target.wheel.name}; run make wheels")
    folder, tags = target.python_folder(), [target.tag]
    if target.name == "windows":
        python, packages, more = _under_wine(folder), "Lib", [*more, *ONLY_ON_WINDOWS]
    else:
        python, packages = [str(folder / "bin" / "python")], f"lib/python{PYTHON_VERSION}"
        tags += [target.tag.replace("_2_17", new) for new in ("2014", "_2_27", "_2_28")]
    if target.name == "linux-arm":
        _from_debian(ARM_LIBRARIES / "lib/libstdc++.so.6", "libstdc++6-arm64-cross")
        _from_debian(Path("/usr/bin/qemu-aarch64"), "qemu-user")
        python = ["qemu-aarch64", "-L", str(ARM_LIBRARIES), *python]
    shutil.rmtree(place := folder / packages / "site-packages", ignore_errors=True)
    which = "--only-binary=:all:", f"--python-version={PYTHON_VERSION}", "--no-compile"
    wanted = *(f"--platform={tag}" for tag in tags), f"{target.wheel}{extras}", *more
    run(sys.executable, *INSTALL, "--target", place, *which, *wanted)
    return python


def _from_debian(file: Path, *packages: str) -> None:
    if not file.exists():
        cure = f"install your system's equivalent of Debian's {' and '.join(packages)}"
        apt = [*["sudo"] * (os.geteuid() != 0), program("apt-get", cure)]
        run(*apt, "update", "-qq")
        run(*apt, "install", "-qq", "--yes", "--no-install-recommends", *packages)


def _under_wine(folder: Path) -> list[str]:
    _from_debian(Path(shutil.which("wine") or "/usr/bin/wine"), "wine", "wine64")
    settings = f"WINEPREFIX={WORK / 'wine'}", "WINEDEBUG=-all", "WINEDLLOVERRIDES=ucrtbase=n,b"
    wine = ["env", *settings, f"WINEPATH=Z:{folder}/Library/bin", "wine"]
    if not (done := WORK / "wine" / "complete").exists():
        run(*wine, "winecfg", "-v", "win10", stderr=subprocess.DEVNULL)
        done.touch()
    (folder / "DLLs" / "_wmi.pyd").unlink(missing_ok=True)  # it hangs under Wine
    shutil.rmtree(folder / "lib", ignore_errors=True)  # which Wine would take for Lib
    if not (library := folder / "bcryptprimitives.dll").exists():
        (source := library.with_suffix(".c")).write_text(f"#include <stddef.h>{PROCESS_PRNG}")
        options = "-target", "x86_64-windows-gnu", "-O2", "-shared", "-ladvapi32"
        run(zig(), "cc", *options, source, "-o", library)
    return [*wine, str(folder / "python.exe")]
