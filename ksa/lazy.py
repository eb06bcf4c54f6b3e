"""This module gives the package `ksa` all the names of public.py, once one is asked for."""

import sys


def __getattr__(name: str) -> object:
    if name == "__all__" or (name.isidentifier() and not name.startswith("_")):
        from importlib import import_module
        from importlib.util import find_spec

        # A half-imported module may say `from ksa import system`, which must load nothing else.
        if find_spec(f"ksa.{name}"):
            return import_module(f"ksa.{name}")
        if name in (names := _loaded_names()):
            return names[name]
    raise AttributeError(f"module 'ksa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(_loaded_names())


def _loaded_names() -> dict[str, object]:
    from ksa import public

    names = vars(sys.modules["ksa"])
    for name in "__all__", *public.__all__:
        names.setdefault(name, getattr(public, name))
    return names
