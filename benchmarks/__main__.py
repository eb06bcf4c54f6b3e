"""`make bench` measures again, and replaces results/ and the tables in docs/measurements.md.

Each part works in build/bench until it is complete, so a stopped one resumes and replaces nothing.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    decisions,
    earlier_release,
    harness_cost,
    kernel_counts,
    limits,
    long_input,
    page,
    questions_speed,
    restated,
    rules_speed,
    wheel_speed,
)
from benchmarks.bins import everyday, public_sets
from benchmarks.one_constraint import core_quality, exact_easy, exact_hard, exact_speed, jooken
from benchmarks.other_kinds import (
    bounds,
    family,
    miplib,
    proofs,
    several_constraints,
    tempering_speed,
)
from benchmarks.paper import paper_speed
from benchmarks.support.keeping import keep
from benchmarks.support.timing import KSA
from ksa import KsaError
from ksa.files import write_atomically
from ksa.reports.sheet import Sheet

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "measurements.md"


def paper_tables(results: Path, scratch: Path) -> list[Sheet]:
    if status := subprocess.call([KSA, "reproduce-tables", "--out", results / "paper"]):
        sys.exit(status)
    return []


PARTS: dict[str, Callable[[Path, Path], list[Sheet]]] = {
    "tables": paper_tables,
    "paper": lambda results, scratch: [paper_speed.measure(scratch)],
    "annealers": lambda results, scratch: [core_quality.side_by_side(results)],
    "kernels": kernel_counts.measure,
    "harness": harness_cost.measure,
    "core": core_quality.measure,
    "exact": exact_speed.measure,
    "easy": exact_easy.measure,
    "hard": exact_hard.measure,
    "jooken": jooken.measure,
    "rules": rules_speed.measure,
    "questions": questions_speed.measure,
    "decisions": decisions.measure,
    "page": page.measure,
    "restated": restated.measure,
    "miplib": miplib.measure,
    "family": family.measure,
    "proofs": proofs.measure,
    "bounds": bounds.measure,
    "release": earlier_release.measure,
    "tempering": tempering_speed.measure,
    "wheel": wheel_speed.measure,
    "limits": limits.measure,
    "long": long_input.measure,
    "bins": public_sets.measure,
    "everyday": everyday.measure,
    "several": several_constraints.measure,
}


def publish(sheet: Sheet) -> None:
    print(sheet.render("text"))
    table = sheet.render("markdown").partition("\n\n")[2]
    table = re.sub("-{4,}", "---", re.sub(" {2,}", " ", table))  # without its padding
    opening, closing = f"<!-- {sheet.name} -->\n", "<!-- end -->"
    before, rest = PAGE.read_text().split(opening)
    after = rest.split(closing, 1)[1]
    write_atomically(PAGE, f"{before}{opening}{table.rstrip()}\n{closing}{after}")


def main(names: list[str]) -> None:
    if not set(names) <= PARTS.keys():
        sys.exit(f"the parts are {', '.join(PARTS)}")
    work = ROOT / "build" / "bench"
    for name in names or PARTS:
        results, scratch, done = (work / name / leaf for leaf in ("results", "scratch", "done"))
        if done.exists():
            continue
        print(f"Measuring: {name}", file=sys.stderr)
        results.mkdir(parents=True, exist_ok=True)
        scratch.mkdir(exist_ok=True)
        for sheet in PARTS[name](results, scratch):
            publish(sheet)
        for folder in results.iterdir():
            keep(folder, ROOT / "results" / folder.name)
        done.touch()
    for name in names or PARTS:
        shutil.rmtree(work / name)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KsaError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted; the same command resumes")
