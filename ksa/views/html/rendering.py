"""This module sets up the templates. Escaping is always on, so a user's text stays text."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ksa.version import __version__
from ksa.views.html.charts import scatter_of, stairs_of
from ksa.views.labels import counted, in_plain_words
from ksa.views.numbers import in_percent, in_seconds
from ksa.views.verdict import certainty_of, facts_of

TEMPLATES = Path(__file__).with_name("templates")


def environment(*folders: Path) -> Environment:
    """Gives the report's templates together with those in further folders."""
    templates = Environment(
        loader=FileSystemLoader([TEMPLATES, *folders]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    helpers = certainty_of, counted, facts_of, in_percent, in_seconds, scatter_of, stairs_of
    templates.globals.update({helper.__name__: helper for helper in helpers}, version=__version__)
    templates.filters["in_plain_words"] = in_plain_words
    return templates
