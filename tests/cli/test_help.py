import re
import shlex

import click
import pytest

from ksa.cli.entry import COMMANDS, load_command


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_has_valid_examples_and_then_each_option_under_its_purpose(command, name):
    own, out = load_command(name), command(name, "--help").out
    examples, _, rest = out.partition("Examples:\n")[2].partition("\n\n")
    assert examples
    for line in examples.splitlines():
        _, called, *words = shlex.split(line)
        assert called == name
        own.make_parser(click.Context(own)).parse_args(words)  # refuses an unknown option
    flags = [option.opts[-1] for option in own.params if isinstance(option, click.Option)]
    assert all(flag in rest for flag in flags)
    assert re.findall(r"--[a-z-]+", rest.partition("Other options:")[2]) in ([], ["--help"])
