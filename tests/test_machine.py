from types import SimpleNamespace

import pytest

from ksa import cgroups, machine, system
from tests.conftest import not_on_windows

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


V1_NONE = "9223372036854771712"
V1 = {"memory": "cgroup cgroup rw,memory", "cpu": "cgroup cgroup rw,cpu,cpuacct"}
V2 = {"all": "cgroup2 cgroup2 rw"}
CGROUPS = {
    "version 1, nested": (
        V1, "/", "5:cpuset:/other\n4:memory:/job/step\n3:cpu,cpuacct:/job/step\n0::/",
        {
            "memory/memory.limit_in_bytes": V1_NONE,
            "memory/job/memory.limit_in_bytes": "5000",
            "memory/job/step/memory.limit_in_bytes": "9000",
            "cpu/job/cpu.cfs_quota_us": "-1", "cpu/job/cpu.cfs_period_us": "100",
            "cpu/job/step/cpu.cfs_quota_us": "250", "cpu/job/step/cpu.cfs_period_us": "100",
            "cpu/other/cpu.cfs_quota_us": "100", "cpu/other/cpu.cfs_period_us": "100",
        },
        (5000, 3),
    ),
    "version 1, in a container": (
        V1, "/docker/a", "4:memory:/docker/a/inner\n3:cpu,cpuacct:/docker/a",
        {
            "memory/inner/memory.limit_in_bytes": "5000",
            "cpu/cpu.cfs_quota_us": "50", "cpu/cpu.cfs_period_us": "100",
        },
        (5000, 1),
    ),
    "version 1, without limits": (
        V1, "/", "4:memory:/", {"memory/memory.limit_in_bytes": V1_NONE}, (10**6, 64),
    ),
    "version 2, nested": (
        V2, "/", "0::/job/step",
        {
            "all/job/memory.max": "max", "all/job/step/memory.max": "5000",
            "all/job/cpu.max": "200 100", "all/job/step/cpu.max": "max 100",
        },
        (5000, 2),
    ),
    "version 2, in a container": (
        V2, "/", "0::/", {"all/memory.max": "5000", "all/cpu.max": "400 100"}, (5000, 4),
    ),
    "none": ({}, "/", "", {}, (10**6, 64)),
}  # fmt: skip


@not_on_windows("control groups")
@pytest.mark.parametrize("case", CGROUPS)
def test_the_tightest_limit_of_a_group_and_its_ancestors_holds(monkeypatch, tmp_path, case):
    mounts, top, membership, files, expected = CGROUPS[case]
    lines = ["1 0 0:1 / /elsewhere rw - tmpfs tmpfs rw"] * 200
    for name, details in mounts.items():
        lines.append(rf"2 1 0:2 {top} {tmp_path}/my\040groups/{name} rw shared:1 - {details}")
    (tmp_path / "mountinfo").write_text("\n".join(lines))
    (tmp_path / "cgroup").write_text(membership)
    for name, text in files.items():
        path = tmp_path / "my groups" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n")
    monkeypatch.setattr(cgroups, "OWN_PROCESS", tmp_path)
    monkeypatch.setattr(system, "physical_bytes", lambda: 10**6)
    monkeypatch.setattr(system, "allowed_cores", lambda: range(64))
    monkeypatch.setattr(machine, "_core_quota", machine._core_quota.__wrapped__)
    assert (machine.memory_bytes.__wrapped__(), machine.cpu_cores()) == expected
