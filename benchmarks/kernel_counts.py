"""This part counts what the CUDA kernels cost from their disassembly. It needs and uses no GPU."""

import subprocess
from pathlib import Path

import ksa
from benchmarks.support.disassembly import MoveLoop, move_loop
from benchmarks.support.nvrtc import architectures, compiled
from benchmarks.support.timing import machine_note
from ksa.devices.cuda.launcher import VARIANTS, Hardware, Variant
from ksa.devices.cuda.paper import plans
from ksa.engines.annealers.paper import paper_job
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.formats.benchmarks.generators import generate
from ksa.reports.sheet import Sheet

T4 = Hardware("Tesla T4", multiprocessors=40, shared_bytes=65536)


def loop_of(cubin: bytes, scratch: Path) -> MoveLoop:
    import nvidia

    nvdisasm = next(path for root in nvidia.__path__ for path in Path(root).glob("*/bin/nvdisasm"))
    (path := scratch / "kernel.cubin").write_bytes(cubin + b"\0")  # CuPy cuts off the last byte
    return move_loop(subprocess.check_output([nvdisasm, "-c", path], text=True))


def _variant_row(variant: Variant, scratch: Path) -> list[str]:
    builds = [compiled(variant, architecture) for architecture in architectures()]
    loop = loop_of(builds[0].cubin, scratch)
    return [
        variant.label,
        *(f"{count:.0f}" for count in loop),
        str(builds[0].registers),
        str(sum(build.spilled_bytes for build in builds)),
        f"{min(build.seconds for build in builds):.2f}",
    ]


def _memory_row(instance: ksa.Instance) -> list[str]:
    job, _ = paper_job(KnapsackForm(instance.model), ksa.Schedule(), seed=0)
    plan = next(plans(T4, job, len(job.temperatures)))
    total = plan.table_bytes + plan.paused_bytes + job.items.nbytes + job.temperatures.nbytes
    return [
        f"{instance.name}, {len(instance):,} items",
        Variant("paper", job.items.itemsize, plan.layout.storage).label,
        f"{plan.blocks} x {plan.layout.threads}",
        f"{plan.layout.shared_bytes / 2**10:.1f}",
        f"{total / 2**20:.2f}",
    ]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    from cupy_backends.cuda.libs import nvrtc

    large = generate("uncorrelated", 100_000, seed=0)
    large.name = "Generated"
    instances = [*map(ksa.load, ("KP2", "KP11", "KP12", "KP13", "KP16")), large]
    header = ["Variant", "Instructions a move", "At most", "Global accesses a move, at most"]
    note = (
        f"Counts for sm_75, not times, from NVRTC {'.'.join(map(str, nvrtc.getVersion()))}. Spills "
        f"are summed over sm_{', '.join(architectures())}. "
        f"Compiling is timed on the {machine_note()}"
    )
    return [
        Sheet(
            "kernel-counts",
            "kernel-counts",
            [*header, "Registers", "Spilled bytes", "Compiling (s)"],
            [_variant_row(variant, scratch) for variant in VARIANTS],
            [note],
        ),
        Sheet(
            "kernel-memory",
            "kernel-memory",
            ["Instance", "Variant", "Blocks x threads", "Shared (KiB a block)", "Device (MiB)"],
            list(map(_memory_row, instances)),
            ["Computed for a default run on a Tesla T4's 40 multiprocessors. No GPU was used."],
            text_columns=(0, 1),
        ),
    ]
