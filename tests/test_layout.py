import ast
import re
import subprocess
import sys
from pathlib import Path

import ksa

LAYERS = [
    "cli",
    "web",
    "views",
    "reports",
    "bench",
    "calls",
    "analysis",
    "engines",
    "search",
    "devices",
    "kernels",
    "formats",
    "instance",
    "reading",
    "lowering",
    "rules",
    "notation",
    "model",
]


def test_imports_point_down_the_layers():
    for depth, layer in enumerate(LAYERS):
        for path in Path(ksa.__file__).parent.glob(f"{layer}/**/*.py"):
            imported = re.findall(r"(?:from|import) ksa\.(\w+)", path.read_text("utf-8"))
            assert not set(imported) & set(LAYERS[:depth]), path


def test_a_run_imports_nothing_heavy():
    program = "import sys, ksa.cli; ksa.cli.run(sys.argv[1:]); print(*sys.modules)"
    words = "run KP1 --chains 1 --device cpu"
    loaded = subprocess.check_output([sys.executable, "-c", program, *words.split()], text=True)
    heavy = {"matplotlib", "scipy", "tabulate", "tqdm", "cupy", "psutil", "ortools"}
    assert not (heavy | {"logging", "difflib"}) & set(loaded.split())


def test_no_module_reads_anothers_private_names_and_packages_only_export():
    for path in Path(ksa.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        nodes = list(ast.walk(tree))
        own = {
            node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
        }
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        private = {node.attr for node in attributes if re.match("_[a-z]", node.attr)}
        assert private <= own | {"_replace", "_asdict", "_exit"}, path
        if path.name == "__init__.py":
            assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in nodes), path
