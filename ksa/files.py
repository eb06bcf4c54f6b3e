"""Writing files so that a failure never leaves half of one."""

import errno
import os
import stat
from pathlib import Path

from ksa.errors import InputError, KsaError, MachineError
from ksa.system import IF_HELD_OPEN


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or a pipe must not be replaced
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise write_error(path, error) from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(path, error) from None


def write_error(path: Path, error: OSError) -> KsaError:
    cause = f"cannot write {path}: {error.strerror}"
    bad_path = (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError)
    if isinstance(error, PermissionError):
        return InputError(f"{cause}; {IF_HELD_OPEN}choose another path")
    if isinstance(error, bad_path) or error.errno in (errno.EINVAL, errno.ENAMETOOLONG):
        return InputError(f"{cause}; choose another path")
    return MachineError(f"{cause}; free some space or choose another disk, then run it again")
