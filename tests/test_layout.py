import re
import subprocess
import sys
from pathlib import Path

import ksa

LAYERS = ["cli", "reports", "bench", "solvers", "devices", "kernels", "formats"]


def test_imports_point_down_the_layers():
    for depth, layer in enumerate(LAYERS):
        for path in Path(ksa.__file__).parent.glob(f"{layer}/*.py"):
            imported = re.findall(r"(?:from|import) ksa\.(\w+)", path.read_text())
            assert not set(imported) & set(LAYERS[:depth]), path


def test_a_run_imports_nothing_heavy():
    program = "import sys, ksa.cli; ksa.cli.run(sys.argv[1:]); print(*sys.modules)"
    words = "run KP1 --chains 1 --device cpu"
    loaded = subprocess.check_output([sys.executable, "-c", program, *words.split()], text=True)
    assert not {"matplotlib", "scipy", "tabulate", "tqdm", "cupy", "psutil"} & set(loaded.split())
