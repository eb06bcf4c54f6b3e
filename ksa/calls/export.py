"""`ksa.export` writes a model as an LP or MPS file, for any other solver."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ksa.analysis.goal_models import sides
from ksa.analysis.unlimited import has_many_copies, narrow_to_useful_copies
from ksa.arguments import checked_instance
from ksa.engines.forms.useful_copies import NoLimit, UsefulCopies
from ksa.errors import Infeasible, InputError
from ksa.files import check_output, write_atomically
from ksa.instance import Instance
from ksa.lowering.placements import Placed
from ksa.lowering.switches import Switched
from ksa.model.model import Model
from ksa.model.sizes import MOST_COPIES
from ksa.search.budget import Budget
from ksa.search.state import Search
from ksa.version import __version__


def export(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Writes the model to a file whose name ends in .lp or .mps, either perhaps with .gz.

    It warns of whatever the format cannot hold, such as further goals.
    """
    from ksa.formats.programs.writing import program_text

    model, (kind, is_packed) = checked_instance(instance).model, format_of(path)
    if model.bins:
        raise InputError("only choices can be exported, not bins; state them with --knapsack")
    check_output(Path(path), [instance.source.path])
    notes = [f"Written by ksa {__version__}."]
    names = list(instance.names or [f"item {item}" for item in range(len(model))])
    if model.distinct:
        switched = Switched(model.lowered())
        model, names = switched.model, names + [f"has {label}" for label in switched.labels]
    if model.bin_rules:
        placed = Placed(model.lowered(), Budget().poll)
        model, names = placed.model, placed.names(names)
    if has_many_copies(model) and model.offsets is None:
        try:
            model = _with_small_bounds(model, notes)
        except NoLimit as error:
            raise error.of(instance) from None
    content = program_text(kind, model, instance.name, names, notes).encode()
    if is_packed:
        import gzip

        content = gzip.compress(content, mtime=0)
    write_atomically(Path(path), content)


def format_of(path: str | os.PathLike[str]) -> tuple[str, bool]:
    """Gives "lp" or "mps" by the ending of the name, and whether the file is to be packed."""
    name = os.fspath(path).lower() if isinstance(path, str | os.PathLike) else ""
    kind = name.removesuffix(".gz").rpartition(".")[2]
    if kind not in ("lp", "mps") or "." not in name:
        raise InputError(f"cannot tell the format of {path}; end its name with .lp or .mps")
    return kind, name.endswith(".gz")


def _with_small_bounds(model: Model, notes: list[str]) -> Model:
    """Lowers huge bounds, since a link or a pair makes a coefficient of them."""
    copies = UsefulCopies(model.lowered(), Budget(), spare=MOST_COPIES + 1)
    copies.close_by_rows()
    copies.lower_the_closed()
    most = copies.most
    if copies.is_open.any() and model.features & {"links", "pairs"}:
        most = np.zeros_like(most)
        for side in sides(model.lowered()):
            search = Search(side.model, Budget())
            with suppress(Infeasible):
                narrow_to_useful_copies(search)
                most = np.maximum(most, search.model.available())
        notes.append("Some upper bounds are not the user's, but a best choice lies within them.")
    return replace(model, copies=most)
