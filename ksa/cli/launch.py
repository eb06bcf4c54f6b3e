"""This module starts the `ksa` command. Every slow import waits until Ctrl-C can be answered."""

import gc
import os
import sys
from collections.abc import Sequence

INTERRUPTED = 130


def run(arguments: Sequence[str] | None = None) -> int:
    """Runs one command in this process, and gives its exit status."""
    try:
        from ksa.cli.entry import run_command

        return run_command(arguments)
    except KeyboardInterrupt:
        return _report_interruption()


def main() -> None:
    """Runs the command that `sys.argv` names, and ends the process with its status."""
    try:
        _set_up_process()
        status = run()
    except KeyboardInterrupt:
        status = _report_interruption()
    try:
        sys.stdout.flush()
    except OSError:  # already reported; Python would try again at exit, with a traceback
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


def _set_up_process() -> None:
    from ksa.cli.signals import clean_up_when_terminated, exiting_on_ctrl_c

    # An import may swallow a KeyboardInterrupt, or turn it into an ImportError.
    with exiting_on_ctrl_c(_report_interruption):
        from ksa.cli.entry import load_command
        from ksa.files import remove_drafts
        from ksa.system import print_any_text

        if len(sys.argv) > 1:
            load_command(sys.argv[1])
    gc.freeze()  # so that no collection walks the imported modules, not even those at exit
    print_any_text()
    clean_up_when_terminated(remove_drafts)


def _report_interruption() -> int:
    print("ksa: interrupted", file=sys.stderr, flush=True)
    return INTERRUPTED
