"""This module writes a budget into the page's field, so that ksa reads it back without a doubt."""

from contextlib import suppress
from dataclasses import replace

from ksa.errors import InputError
from ksa.model.decimals import Number
from ksa.notation.capacity import Weights, limit_for
from ksa.notation.doubts import collected_doubts
from ksa.views.numbers import Style, Writer


def as_a_limit(number: Number, show: Writer, weights: Weights) -> str:
    """Writes it as the cells are. Where 9,000 might also be nine, it leaves the separator out."""
    with suppress(InputError), collected_doubts(are_held=True) as doubts:
        if limit_for(weights, show(number), None, "the budget") == number and not doubts:
            return show(number)
    return (replace(show, separator="") if isinstance(show, Style) else show)(number)
