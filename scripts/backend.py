"""This module builds ksa through scikit-build-core, with Zig where the machine has no compiler."""

import os
import sys
from pathlib import Path
from typing import Any

from scikit_build_core import build
from scikit_build_core.build import (  # noqa: F401
    build_sdist,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

from scripts.compiler import ZIG, check_headers, command_for_cmake, own_compiler, zig, zig_target

Settings = dict[str, Any] | None
TARGET_VARIABLE = "KSA_ZIG_TARGET"


def _needs_zig() -> bool:
    """Tells whether Zig must build, and sets CMake's compiler, or for Zig its generator."""
    if TARGET_VARIABLE not in os.environ:
        check_headers()
        if compiler := own_compiler():
            os.environ["CXX"] = command_for_cmake(compiler)
            return False
    os.environ["CMAKE_GENERATOR"] = "Ninja"
    return True


def _with_the_compiler(settings: Settings) -> Settings:
    if not _needs_zig():
        return settings
    if TARGET_VARIABLE not in os.environ:
        lacking = os.environ.pop("CXX", "a C++17 compiler")
        print(f"ksa: {lacking} is missing or cannot build ksa, so Zig builds it", file=sys.stderr)
    os.environ.setdefault(TARGET_VARIABLE, zig_target())
    os.environ["KSA_ZIG"] = zig().as_posix()
    toolchain = Path(__file__).with_name("zig") / "toolchain.cmake"
    own = {"cmake.define.CMAKE_TOOLCHAIN_FILE": toolchain.as_posix(), "install.strip": "false"}
    return {"build-dir": "build/zig-{wheel_tag}", **own, **(settings or {})}


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    return [ZIG] * _needs_zig() + build.get_requires_for_build_wheel(config_settings)


def get_requires_for_build_editable(config_settings: Settings = None) -> list[str]:
    return [ZIG] * _needs_zig() + build.get_requires_for_build_editable(config_settings)


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    settings = _with_the_compiler(config_settings)
    return build.build_wheel(wheel_directory, settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    settings = _with_the_compiler(config_settings)
    return build.build_editable(wheel_directory, settings, metadata_directory)
