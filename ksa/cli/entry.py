"""This module finds and runs a subcommand, and turns an error into one line and an exit status."""

import importlib
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import click

from ksa.errors import InputError, KsaError
from ksa.files import protecting_inputs
from ksa.flags import speaking_in_flags
from ksa.version import __version__

COMMANDS = (
    "solve", "frontier", "explain", "pack", "split", "serve", "inspect", "export", "run",
    "reproduce-tables", "bench", "report", "generate", "list", "devices",
)  # fmt: skip
BAD_INPUT, MACHINE_CANNOT = 2, 1


def load_command(name: str) -> click.Command | None:
    """Imports only the subcommand of that name, if there is one."""
    if name not in COMMANDS:
        return None
    module = importlib.import_module(f"ksa.cli.commands.{name.replace('-', '_')}_command")
    command: click.Command = module.command
    return command


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return load_command(cmd_name)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="ksa")
def ksa() -> None:
    """Choose, pack or split items under limits, and benchmark heuristics for that.

    An INSTANCE is a built-in name (KP1 to KP16), a file, a pattern such as *.txt, a folder, or -
    for standard input.
    """


def run_command(arguments: Sequence[str] | None) -> int:
    """Runs one command and gives its exit status. Ctrl-C raises KeyboardInterrupt."""
    try:
        with warnings.catch_warnings(), protecting_inputs(), speaking_in_flags():
            warnings.showwarning = _show_warning
            # On Windows, click would take the * and the % in a rule for a shell's.
            ksa.main(arguments, "ksa", standalone_mode=False, windows_expand_args=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "ksa"
        return _fail(f"{error.format_message().rstrip('.')}; see {command} --help", BAD_INPUT)
    except KsaError as error:
        return _fail(str(error), BAD_INPUT if isinstance(error, InputError) else MACHINE_CANNOT)
    except MemoryError:
        return _fail(
            "the machine ran out of memory; free some, or use a larger one", MACHINE_CANNOT
        )
    except OSError as error:
        return _fail(f"{error}; check the disk and the output, then run it again", MACHINE_CANNOT)
    except click.Abort:
        raise KeyboardInterrupt from None
    return 0


def _fail(message: str, status: int) -> int:
    click.echo(f"ksa: error: {' '.join(message.split())}", err=True)
    return status


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    bars = sys.modules.get("tqdm")  # if one is shown, it must make way
    with bars.tqdm.external_write_mode(sys.stderr) if bars else nullcontext():
        click.echo(f"ksa: warning: {message}", err=True)
