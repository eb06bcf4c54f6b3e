"""This module holds all that differs between Linux, macOS and Windows.

What few commands need is imported late.
"""

import ctypes
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

IS_WINDOWS = sys.platform == "win32"
CUDA_DRIVER = "nvcuda.dll" if IS_WINDOWS else "libcuda.so.1"
# Only Windows refuses a file because another program has it open.
IF_HELD_OPEN = "close it in Excel or whatever has it open, or " if IS_WINDOWS else ""
LONGEST_ALARM = 4e6  # seconds
WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait


def kernel_file(path: str) -> str:
    """Gives the start of one of the Linux kernel's files, or "" if it cannot be read."""
    try:
        with open(path, encoding="ascii", errors="replace") as stream:
            return stream.read(4096)
    except OSError:
        return ""


def cpu_facts() -> tuple[str, str, str]:
    """Gives the CPU's name, family and model, as far as they are known."""
    if sys.platform == "win32":
        import winreg

        place = r"HARDWARE\DESCRIPTION\System\CentralProcessor\0"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
            name = winreg.QueryValueEx(key, "ProcessorNameString")[0]
            identifier = winreg.QueryValueEx(key, "Identifier")[0]
            found = re.search(r"Family (\d+) Model (\d+)", identifier)
            return (name, found[1], found[2]) if found else (name, "", "")
    if sys.platform == "darwin":
        text, size = ctypes.create_string_buffer(256), ctypes.byref(ctypes.c_size_t(256))
        ctypes.CDLL(None).sysctlbyname(b"machdep.cpu.brand_string", text, size, None, None)
        return text.value.decode(errors="replace"), "", ""
    facts = dict(re.findall(r"(?m)^(\w.*?)\s*:[ \t]*(.+)", kernel_file("/proc/cpuinfo"))[::-1])
    return facts.get("model name", ""), facts.get("cpu family", ""), facts.get("model", "")


def allowed_cores() -> Sequence[int]:
    if sys.platform == "linux":
        return sorted(os.sched_getaffinity(0))
    return range(os.cpu_count() or 1)


def physical_bytes() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.virtual_memory().total
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def peak_bytes() -> int:
    """Gives the peak memory of this process, or 0 where that is not known."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    found = re.search(r"VmHWM:\s*(\d+)", kernel_file("/proc/self/status"))
    return 1024 * int(found[1]) if found else 0


def may_have_children() -> bool:
    """Tells whether this process may have children, far quicker than listing them."""
    if sys.platform == "linux":
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return False
    return True


def user_mark() -> str:
    """Gives a mark for this user's names in the folder of temporary files.

    On Windows that folder is the user's own.
    """
    if sys.platform == "win32":
        return "own"
    return str(os.getuid())


def print_any_text() -> None:
    """Sets up the standard streams so that printing a name is never an error.

    A pipe or a file gets the same bytes on Windows as elsewhere.
    """
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            if IS_WINDOWS and not stream.isatty():
                is_chosen = os.environ.get("PYTHONIOENCODING")
                stream.reconfigure(encoding=None if is_chosen else "utf-8", newline="\n")
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def alarm(seconds: float, ring: Callable[[], object]) -> Iterator[None]:
    """Calls `ring` in the main thread if the block lasts so many seconds.

    It takes over a signal, so it is only for a Child.
    """
    is_armed, seconds = True, min(seconds, LONGEST_ALARM)
    if sys.platform == "win32":  # only this signal ends a sleep
        number = signal.SIGINT
        timer = threading.Timer(seconds, signal.raise_signal, [number])
        arm, disarm = timer.start, timer.cancel
    else:
        number = signal.SIGALRM
        arm, disarm = (partial(signal.setitimer, signal.ITIMER_REAL, s) for s in (seconds, 0))
    signal.signal(number, lambda *_: is_armed and ring())
    try:
        arm()
        yield
    finally:
        is_armed = False
        disarm()


class Child:
    """Calls `module:function` in a new Python, which Ctrl-C spares. It and all that it starts end
    at `kill`, or however this process ends. The function gets the other end of `channel`."""

    def __init__(self, function: str, settings: dict[str, str], output: int) -> None:
        import subprocess
        from multiprocessing import Pipe

        self.channel, theirs = Pipe()
        program = f"import sys; sys.path[:] = sys.argv[4:]; import {__name__} as s; s.serve()"
        python, environment, ends = sys.executable, os.environ | settings, [theirs.fileno()]
        apart: dict[str, Any]
        if sys.platform == "win32":
            # A virtual environment's python.exe would only start the real one.
            python = getattr(sys, "_base_executable", python)
            environment["__PYVENV_LAUNCHER__"] = sys.executable
            os.set_handle_inheritable(ends[0], True)
            apart = {
                "startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": ends[:]}),
                "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP,
            }
            lifeline, self._lifeline = theirs, _Job()
        else:
            lifeline, self._lifeline = Pipe(duplex=False)
            apart = {"pass_fds": [*ends, lifeline.fileno()], "start_new_session": True}
        words = function, str(ends[0]), str(lifeline.fileno()), *map(str, sys.path)
        apart |= {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        with theirs, lifeline:
            command = [python, "-u", "-c", program, *words]
            self.process = subprocess.Popen(command, env=environment, **apart)
        if sys.platform == "win32":
            self._lifeline.adopt(self.process.pid)

    def freeze(self, frozen: bool) -> None:
        """Pauses or resumes the child, but only on Linux.

        On macOS, a frozen process would outlive a killed parent.
        """
        if sys.platform == "linux":
            self._signal(signal.SIGSTOP if frozen else signal.SIGCONT)

    def kill(self) -> None:
        if sys.platform == "win32":
            self._lifeline.close()
            self.process.kill()
        else:
            self._signal(signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self.process.wait()
        self.channel.close()
        self._lifeline.close()

    def _signal(self, number: int) -> None:
        # Until it is waited for, its number is not reused.
        if sys.platform != "win32" and self.process.returncode is None:
            with suppress(OSError):
                os.killpg(self.process.pid, number)


def serve() -> None:
    """Runs in a Child's own process, and calls its function with the channel to the parent."""
    from multiprocessing import connection
    from pkgutil import resolve_name

    function, channel, lifeline = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    if sys.platform == "win32":
        os.set_handle_inheritable(channel, False)
        parent = connection.PipeConnection(channel)
    else:
        _die_with_parent(lifeline)
        os.set_inheritable(channel, False)
        parent = connection.Connection(channel)
    # If the machine runs out of memory, this goes first.
    with suppress(OSError), open("/proc/self/oom_score_adj", "r+b") as score:
        score.write(b"1000")
    print_any_text()
    resolve_name(function)(parent)


if sys.platform == "win32":

    class _Job:
        """Holds a Windows job, whose processes end once its last handle is closed."""

        def __init__(self) -> None:
            self._windows = ctypes.WinDLL("kernel32")
            self._handles = [self._windows.CreateJobObjectW(None, None)]
            # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION whose flags are KILL_ON_JOB_CLOSE.
            limits = (ctypes.c_uint64 * 18)(0, 0, 0x2000)
            self._windows.SetInformationJobObject(*self._handles, 9, limits, ctypes.sizeof(limits))

        def adopt(self, pid: int) -> None:
            process = self._windows.OpenProcess(0x0101, False, pid)  # SET_QUOTA and TERMINATE
            self._windows.AssignProcessToJobObject(*self._handles, process)
            self._windows.CloseHandle(process)

        def close(self) -> None:
            with suppress(IndexError):  # another thread came first
                self._windows.CloseHandle(self._handles.pop())

else:

    def _die_with_parent(lifeline: int) -> None:
        """Makes this process group end when the parent does.

        The pipe closes however the parent ends. Linux then kills this whole group by itself, even
        while a solver holds the interpreter.
        """
        if sys.platform == "linux":
            import fcntl

            fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
            fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
            return

        def watch() -> None:
            os.read(lifeline, 1)
            os.killpg(os.getpid(), signal.SIGKILL)

        threading.Thread(target=watch, daemon=True).start()
