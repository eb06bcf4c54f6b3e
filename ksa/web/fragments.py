"""This module renders the pieces of HTML that the page puts into place."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment

from ksa.views.html.rendering import environment
from ksa.web.wording import reworded


@cache
def templates() -> Environment:
    own = environment(Path(__file__).with_name("templates"))
    own.globals["reworded"] = reworded
    return own


def fragment(macro: str, *arguments: Any) -> str:
    return str(getattr(templates().get_template("fragments.html").module, macro)(*arguments))
