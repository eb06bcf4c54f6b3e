"""`make gpu-check`: tests and times a real GPU, and writes one file, whatever goes wrong."""

import platform
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

import ksa
from benchmarks.support.large_models import linked
from ksa.devices import open_device
from ksa.devices.cuda import discovery
from ksa.devices.cuda.launcher import VARIANTS, Variant
from ksa.files import write_atomically
from ksa.formats.benchmarks.generators import chu_beasley, generate
from ksa.reports.published import PAPER_DEVICES, SECONDS
from ksa.reports.sheet import Sheet, significant

ROOT = Path(__file__).parents[1]
RUNS = 3
CHAINS: int | None = None  # the paper's
CHECKED_MOVES = 2_000_000
TEMPERING_COST = 100  # of a move that takes a whole warp
_ITEMS = {"bytes": 100, "direct": 1000, "hashed": 5000}


def _output(*command: str) -> str:
    try:
        ran = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    except OSError as error:
        return str(error)
    return (ran.stdout + ran.stderr).strip()


def versions() -> str:
    query = "--query-gpu=name,driver_version,compute_cap,memory.total,display_active"
    packages = {package.name: package.version for package in metadata.distributions()}
    rows = [
        ["GPU", _output("nvidia-smi", query, "--format=csv,noheader")],
        ["The driver's CUDA", str(discovery.driver_version())],
        ["CPU", open_device("cpu").name],
        ["System", f"{platform.platform()}, Python {platform.python_version()}"],
        ["Commit", _output("git", "describe", "--always", "--dirty")[:80]],
        *(
            [name, version]
            for name, version in sorted(packages.items())
            if name.startswith(("ksa", "numpy", "cupy", "cuda", "nvidia"))
        ),
    ]
    return Sheet("", "Machine", ["What", "Which"], rows, text_columns=(0, 1)).render("markdown")


def _verdict(variant: Variant) -> str:
    items = _ITEMS[variant.storage.name] if variant.storage is not None else 1000
    instance = generate("circle", items, 10**4 if variant.value_bytes == 4 else 10**12, seed=1)
    if variant.name == "exchange":
        instance = chu_beasley(250, 10)
    method = "core" if variant.name == "exchange" else variant.name
    work: dict[str, Any] = {"moves": CHECKED_MOVES}
    if variant.name == "tempering":
        instance, work = linked(300), {"moves": CHECKED_MOVES // TEMPERING_COST, "chains": 4}
    try:
        on_gpu, on_cpu = (ksa.anneal(instance, method, device, **work) for device in ("gpu", "cpu"))
    except (ksa.KsaError, AssertionError) as error:
        return f"NO: {error}"
    steps = [[step[1:] for step in result.improvements] for result in (on_gpu, on_cpu)]
    # Tempering notes its improvements between slices, whose lengths follow the clock.
    is_same = on_gpu.items == on_cpu.items and (steps[0] == steps[1] or method == "tempering")
    return "yes" if is_same else f"NO: profit {on_gpu.profit} against {on_cpu.profit}"


def variants() -> str:
    rows = [[variant.label, _verdict(variant)] for variant in VARIANTS]
    header = ["Variant", "Equals the CPU"]
    return Sheet("", "Kernels", header, rows, text_columns=(0, 1)).render("markdown")


def tests() -> str:
    log = _output(sys.executable, "-m", "pytest", "-q", "--tb=line", "-m", "gpu", "tests/devices")
    *_, summary = lines = log.splitlines()
    passed = " passed" in summary and "failed" not in summary and "error" not in summary
    return f"## Tests\n\nAll passed: {'yes' if passed else 'NO'}\n\n```\n" + "\n".join(
        [*lines[-40:], "```\n"]
    )


def _seconds(name: str, method: str, device: str, chains: int | None) -> float:
    instance = ksa.load(name)
    runs = [ksa.anneal(instance, method, device, seed, chains) for seed in range(RUNS)]
    return statistics.median(result.seconds for result in runs)


def times() -> str:
    runs = [(name, "paper", CHAINS, significant(SECONDS[name][1])) for name in SECONDS]
    runs += [("KP11", "core", chains, "") for chains in (1024, 65536) if CHAINS is None]
    rows = []
    for name, method, chains, published in runs:
        gpu, cpu = (_seconds(name, method, device, chains) for device in ("gpu", "cpu"))
        label = f"{name}, {method}" + f", {chains} chains" * bool(chains)
        rows.append([label, significant(gpu), significant(cpu), f"{cpu / gpu:.1f}", published])
    note = (
        f"Medians of {RUNS} runs, without compiling. GPU: {open_device('gpu').name}. "
        f"CPU: {open_device('cpu').name}. The paper had {PAPER_DEVICES}."
    )
    header = ["Run", "GPU (s)", "CPU (s)", "CPU / GPU", "The paper's GPU (s)"]
    return Sheet("", "Times", header, rows, [note]).render("markdown")


def sections(*steps: Callable[[], str]) -> Iterator[str]:
    yield versions()
    try:
        open_device("gpu")
        for step in steps:
            yield step()
    except Exception as error:  # whatever it is, it belongs in the report
        yield f"## Finished: NO\n\n{type(error).__name__}: {error}\n"


def main(path: Path) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    text = "# ksa on a GPU\n"
    for section in sections(variants, tests, times):
        print(section, flush=True)
        write_atomically(path, text := f"{text}\n{section}")
    print(f"Please send back {path}")
    return int(": NO" in text or "| NO" in text)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
