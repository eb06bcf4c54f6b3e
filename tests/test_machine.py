from types import SimpleNamespace

import pytest

from ksa import machine, system

EPYC = "cpu family\t: 25\nmodel\t\t: 1\nmodel name\t: AMD EPYC\n"
XEON = "model name\t: Intel(R) Xeon(R)  CPU\nmodel\t\t: 85\ncpu family\t: 6\n"


@pytest.mark.parametrize(
    ("facts", "name"),
    [
        (EPYC, "AMD EPYC (family 25, model 1)"),
        (XEON, "Intel Xeon CPU (family 6, model 85)"),
        ("model name\t: ARMv8 Processor\n", "ARMv8 Processor"),
    ],
)
def test_a_cpu_is_named_with_its_family_and_model(monkeypatch, facts, name):
    monkeypatch.setattr(system, "kernel_file", lambda path: facts)
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="linux"))
    assert machine.cpu_model.__wrapped__() == name
