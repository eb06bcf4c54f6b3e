"""What results/ keeps of a measurement. Every clone carries it, so it is only what people read,
and the packed records, from which `ksa report` makes the rest again."""

import lzma
import shutil
from pathlib import Path

from PIL import Image

from ksa.bench.store import FILE_NAME, LOCK_NAME

_REMADE = ("*.pdf", "instances.tex", "summary.tex", "tests.tex", "runs.csv")
_COLOURS = 64


def keep(measured: Path, kept: Path) -> None:
    shutil.rmtree(kept, ignore_errors=True)
    shutil.copytree(measured, kept, ignore=shutil.ignore_patterns(FILE_NAME, LOCK_NAME, *_REMADE))
    for records in measured.glob(FILE_NAME):
        packed = lzma.compress(records.read_bytes(), preset=9 | lzma.PRESET_EXTREME)
        (kept / f"{FILE_NAME}.xz").write_bytes(packed)
    for path in kept.glob("*.png"):
        with Image.open(path) as figure:
            few_colours = figure.convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
        few_colours.save(path, optimize=True)
