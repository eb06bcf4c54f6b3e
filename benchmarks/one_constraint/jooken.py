"""All 3,240 instances of Jooken, Leyman and De Causmaecker, and the optima that they left open."""

import csv
import tarfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import ksa
from benchmarks.support.timing import measures
from benchmarks.support.yardstick import data_folder
from ksa.formats.detection import parse
from ksa.formats.sheets import csv_text
from ksa.formats.text import natural_order
from ksa.reading.options import ReadOptions
from ksa.reports.sheet import Sheet

SECONDS, OPEN = 60, -1


def _files() -> Iterator[tuple[PurePosixPath, bytes]]:
    with tarfile.open(data_folder() / "jooken-all.tar.xz", "r|xz") as archive:
        for member in archive:
            if stream := archive.extractfile(member):
                yield PurePosixPath(member.name), stream.read()


def measure(results: Path, scratch: Path) -> list[Sheet]:
    published: dict[str, int] = {}
    proven: dict[str, int] = {}
    seconds = []
    for path, data in _files():
        if path.name == "optima.csv":
            rows = csv.DictReader(data.decode().splitlines())
            published = {row["name"]: int(row["optimum"]) for row in rows}
        elif path.name == "test.in":
            (instance,) = parse(data, str(path), ReadOptions(format="jooken"))
            result = ksa.solve(instance, SECONDS, workers=1)
            seconds.append(result.seconds)
            if result.status == "optimal":
                proven[path.parent.name] = int(result.profit)

    known = {name: optimum for name, optimum in published.items() if optimum != OPEN}
    new = sorted(proven.keys() - known.keys(), key=natural_order)
    table = [["instance", "optimum"], *([name, str(proven[name])] for name in new)]
    (results / "jooken").mkdir(exist_ok=True)
    (results / "jooken" / "open-optima.csv").write_text(csv_text(table))
    equal = sum(proven.get(name) == optimum for name, optimum in known.items())
    figures = [
        ["Proven", f"{len(proven):,} of {len(seconds):,}"],
        ["Equal to the authors' optimum", f"{equal:,} of {len(known):,}"],
        ["Proven of those that they left open", f"{len(new)} of {len(published) - len(known)}"],
        ["Time on one thread", f"{sum(seconds):.0f} s in all, the slowest {max(seconds):.1f} s"],
    ]
    return [measures("jooken", figures)]
