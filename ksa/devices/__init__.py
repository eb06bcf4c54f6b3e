"""Where chains run. Every device gives the same winner for the same chains."""

from ksa.devices.cpu import Cpu
from ksa.devices.protocol import Device
from ksa.errors import InputError, MachineError

DEVICES = ("auto", "cpu", "gpu")


def open_device(choice: str, workers: int | None = None, threads: int | None = None) -> Device:
    """`workers` are the CPU's threads; `threads` make one block on the GPU."""
    if choice not in DEVICES:
        raise InputError(f"there is no device {choice!r}; use one of {', '.join(DEVICES)}")
    if choice != "cpu":
        from ksa.devices.cuda_setup import find_gpu

        try:
            setup = find_gpu()
        except MachineError:
            if choice == "gpu":
                raise
        else:
            from ksa.devices.cuda import Gpu

            return Gpu(setup, workers, threads)
    return Cpu(workers)
