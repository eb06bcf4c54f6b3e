"""This module writes files whole or not at all, and never over an input or a read-only file."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from ksa.errors import InputError, KsaError, MachineError
from ksa.system import IF_HELD_OPEN

_BAD_PATH_CODES = errno.EINVAL, errno.ENAMETOOLONG, errno.ELOOP, errno.EROFS

_inputs: ContextVar[list[tuple[str, os.stat_result]]] = ContextVar("inputs")
_drafts: set[Path] = set()


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Makes `check_output` refuse every file that is read within this block."""
    token = _inputs.set([])
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(file: Path | int, name: str) -> None:
    """Tells `protecting_inputs` that a path or a descriptor has been read."""
    if (inputs := _inputs.get(None)) is not None:
        inputs.append((name, os.stat(file)))


def check_output(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Raises InputError if `path` is an input, is read-only, or cannot be created.

    The inputs are `inputs` and all that was read under `protecting_inputs`, which surrounds every
    command. So call this after the reading, and before any long work.
    """
    try:
        existing = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        existing = None
    except OSError as error:
        raise write_error(path, error) from None
    folder = Path(os.path.realpath(path)).parent
    if existing and stat.S_ISDIR(existing.st_mode):
        raise InputError(f"cannot write {path}, which is a folder; name a file")
    if existing and not stat.S_ISREG(existing.st_mode):
        return  # writing to a device or a pipe replaces nothing
    if existing:
        _refuse_an_input(path, existing, inputs)
        # To root, os.access says yes whatever the mode is.
        if not (existing.st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
            raise InputError(f"{path} is read-only; make it writable, or choose another path")
    if not folder.is_dir():
        raise InputError(f"cannot write {path}; name a file in a folder that exists")
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}, since its folder is read-only; choose another path")


def _refuse_an_input(path: Path, existing: os.stat_result, given: Iterable[Path | None]) -> None:
    inputs = [(str(file), file.stat()) for file in given if file and file.exists()]
    for name, status in inputs + _inputs.get([]):
        if os.path.samestat(existing, status):
            raise InputError(f"writing {path} would replace the input, {name}; choose another path")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replaces the file in one step, unless `check_output` refuses it."""
    check_output(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or a pipe must not be replaced
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        _drafts.add(draft)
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
            _drafts.discard(draft)
    except OSError as error:
        raise write_error(path, error) from None


def remove_drafts() -> None:
    """Removes the files that are half written, for a process that is about to end abruptly."""
    for draft in list(_drafts):
        with suppress(OSError):
            draft.unlink()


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
    if isinstance(error, bad_path) or error.errno in _BAD_PATH_CODES:
        return InputError(f"{cause}; choose another path")
    return MachineError(f"{cause}; free some space or choose another disk, then run it again")
