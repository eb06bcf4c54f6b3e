"""Messages are written with the command line's flags. In Python, they name the arguments."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_WITH_A_VALUE = (
    "capacity|format|encoding|delimiter|decimal|dates|sheet|totals|hidden|empty|pairs|closest"
    "|(?:profit|weight|name|quantity|requires|conflicts)-column|(?:then-)?m(?:ax|in)imize"
    "|bins?|(?:bin|size)-column|by|kerf|trim|keep|into|balance"
    "|time-limit|memory-limit|workers|differ|exposure|vary|steps|to|item|start|method|device|seed|chains|moves"
)
_VALUE = (
    r"'[^']*'|[.,](?= |$)|(?:\d+|skip|keep|zero|none|dmy|mdy|ymd|plain|orlib|tempering|core|paper"
    r"|cpu|gpu|vector|bins|count)\b"
)
_PHRASES = {
    "a --rule": "a rule in rules=",
    "--rules": "rules=",
    "--rule": "rules=",
    "--from": "from_=",
    "--no-header": "header=False",
    "--no-caps": "caps=False",
    "--unlimited": "unlimited=True",
    "--instance": "name=",
    "--knapsack": "knapsacks=",
    "--top": "ksa.solve_top",
    "use ksa solve": "use ksa.solve",
    "use ksa pack or ksa split": "give bin= or into=",
    "or ksa solve": "or ksa.solve",
}

_is_a_command: ContextVar[bool] = ContextVar("is a command", default=False)


@contextmanager
def speaking_in_flags() -> Iterator[None]:
    """Leaves the messages that arise within this block as they are written."""
    token = _is_a_command.set(True)
    try:
        yield
    finally:
        _is_a_command.reset(token)


def in_callers_words(message: str) -> str:
    if _is_a_command.get() or not ("--" in message or "ksa solve" in message):
        return message
    message = re.sub(r"'--(\w+)-column ([^']*)'", r"\1_column='\2'", message)  # as a rule's name
    message = re.sub(r"--knapsack [-\d.]+(?: --knapsack [-\d.]+)*", _knapsacks, message)
    message = re.sub(rf"--({_WITH_A_VALUE})(?![-\w])(?: ({_VALUE}))?", _argument, message)
    return re.sub(rf"(?:{'|'.join(_PHRASES)})(?![-\w])", lambda flag: _PHRASES[flag[0]], message)


def _knapsacks(flags: re.Match[str]) -> str:
    return f"knapsacks=[{', '.join(flags[0].split()[1::2])}]"


def _argument(flag: re.Match[str]) -> str:
    name, value = flag.groups("")
    if value and not (value.isdigit() or value.startswith("'")):
        value = repr(value)
    return f"{name.replace('-', '_')}={value}"
