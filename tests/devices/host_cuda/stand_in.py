"""As much of CuPy as ksa.devices uses, running kernels on the host. Unlike CuPy it checks each
argument against the kernel's signature, and that nothing is written outside an array."""

import ctypes
import subprocess
import tempfile
import weakref
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from ksa.kernels import _native
from scripts.compiler import host_compiler

GUARD_BYTES, JUNK = 4096, 0xA5


class DeviceArray:
    def __init__(self, size, dtype):
        self.size, self.dtype = size, np.dtype(dtype)
        self._memory = np.full(size * self.dtype.itemsize + 3 * GUARD_BYTES, JUNK, np.uint8)
        self._start = GUARD_BYTES + -self._memory.ctypes.data % 256
        self._end = self._start + size * self.dtype.itemsize
        self.values = self._memory[self._start : self._end].view(dtype)

    def get(self):
        return self.values.copy()

    def __getitem__(self, part):
        return SimpleNamespace(get=self.values[part].copy)

    def set(self, values):
        assert (values.shape, values.dtype) == (self.values.shape, self.dtype)
        self.values[:] = values

    def fill(self, value):
        self.values[:] = value

    def is_intact(self):
        return (self._memory[: self._start] == JUNK).all() and (
            self._memory[self._end :] == JUNK
        ).all()


@cache
def build(source, name, options):
    from cuda.pathfinder import find_nvidia_header_directory

    with tempfile.TemporaryDirectory() as folder:
        kernel, library = Path(folder, f"{name}.cu"), Path(folder, "kernel.so")
        kernel.write_text(source)
        compiler = [*host_compiler(), "-O1", "-fPIC", "-fvisibility=hidden", "-w"]
        command = [*compiler, f"-I{find_nvidia_header_directory('cudart')}"]
        command += ["-fsanitize=thread"] * (name == "tempering")  # which is several times as slow
        command += [option.replace("--std", "-std") for option in options]
        command += [f'-DKERNEL_FILE="{kernel}"', f"-DKERNEL_NAME={name}"]
        watched, here = Path(folder, "kernel.o"), Path(__file__).parent
        subprocess.run([*command, "-c", here / "launcher.cpp", "-o", watched], check=True)
        # Linked without the sanitizer's own library, so that races.cpp gets its calls.
        linked = [*compiler, "-shared", watched, here / "races.cpp", "-o", library]
        subprocess.run(linked, check=True)
        built = ctypes.CDLL(str(library))
    built.signature.restype = ctypes.c_char_p
    return built


class Kernel:
    def __init__(self, cupy, source, name, options):
        self._cupy, self._recipe = cupy, (source, name, options)

    def compile(self):
        self._cupy.before("compile")
        self._library = build(*self._recipe)

    def __call__(self, grid, block, arguments, shared_mem=0):
        self._cupy.before("launch")
        (blocks,), (threads,) = grid, block
        assert blocks >= 1
        assert 1 <= threads <= _native.MOST_BLOCK_THREADS
        assert 0 <= shared_mem <= 49152
        cells = []
        for argument, code in zip(
            arguments, self._library.signature().decode().split(), strict=True
        ):
            assert isinstance(argument, DeviceArray if code[0] == "*" else np.generic), code
            assert argument.dtype == np.dtype(code.lstrip("*")), f"{argument!r} is no {code}"
            cells.append(np.array(argument.values.ctypes.data if code[0] == "*" else argument))
        addresses = (ctypes.c_void_p * len(cells))(*(cell.ctypes.data for cell in cells))
        self._cupy.launches.append(blocks)
        status = self._library.launch(blocks, threads, shared_mem, self._cupy.backwards, addresses)
        assert status != 1, "some threads ended while others waited at a barrier"
        assert status != 2, "a thread wrote beyond the shared memory"
        assert status != 3, "a thread read what another wrote, with no barrier between"
        assert all(a.is_intact() for a in arguments if isinstance(a, DeviceArray))


class HostCupy:
    """`before` is called with each step's name, so that a test can make one fail."""

    def __init__(self, backwards=False, free_bytes=1 << 32, multiprocessors=2):
        self.backwards, self.before = backwards, lambda step: None
        self.launches = []  # the blocks of each
        self.free_bytes, self.used_bytes, self.peak_bytes = free_bytes, 0, 0
        properties = {
            "name": b"host emulation",
            "multiProcessorCount": multiprocessors,
            "sharedMemPerMultiprocessor": 65536,
        }
        self.cuda = SimpleNamespace(
            Device=lambda: SimpleNamespace(id=0, compute_capability="75"),
            runtime=SimpleNamespace(
                getDeviceCount=lambda: 1,
                getDeviceProperties=lambda device: properties,
                runtimeGetVersion=lambda: 13000,
            ),
        )

    def RawKernel(self, source, name, options):
        return Kernel(self, source, name, options)

    def empty(self, size, dtype):
        self.before("allocate")
        wanted = size * np.dtype(dtype).itemsize
        if self.used_bytes + wanted > self.free_bytes:
            from cupy.cuda.memory import OutOfMemoryError

            raise OutOfMemoryError(wanted, self.used_bytes)
        self._count(wanted)
        weakref.finalize(array := DeviceArray(size, dtype), self._count, -wanted)
        return array

    def _count(self, change):
        self.used_bytes += change
        self.peak_bytes = max(self.peak_bytes, self.used_bytes)

    def zeros(self, size, dtype):
        return self.asarray(np.zeros(size, dtype))

    def asarray(self, values):
        array = self.empty(values.size, values.dtype)
        array.values[:] = values.ravel()
        return array
