"""This module holds what all figures share. It leaves Matplotlib's global state alone."""

import io
import textwrap
import warnings
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ksa.errors import KsaWarning
from ksa.files import write_atomically

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")


def new_figure(width: float = 7.0, height: float = 4.2) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def tidy(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E4E4E4", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=9)
    return axes


def literal(text: str) -> str:
    """Escapes dollar signs, since Matplotlib would read $...$ as a formula."""
    return text.replace("$", r"\$")


def footnote(figure: Figure, text: str) -> None:
    wrapped = textwrap.fill(text, int(17.5 * figure.get_figwidth()))
    figure.supxlabel(literal(wrapped), fontsize=7, color="#444444")


def save(figure: Figure, path: Path) -> None:
    picture = io.BytesIO()
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else {"Software": None}
    # Publishers refuse the Type 3 fonts that are the default.
    with warnings.catch_warnings(record=True) as caught, rc_context({"pdf.fonttype": 42}):
        warnings.simplefilter("always")
        figure.savefig(picture, format=path.suffix[1:], dpi=200, metadata=metadata)
    if path.suffix == ".png" and any("Glyph" in str(warning.message) for warning in caught):
        message = f"{path}: the font lacks some letters of a name; set font.family in matplotlibrc"
        warnings.warn(message, KsaWarning, stacklevel=2)
    write_atomically(path, picture.getvalue())
