"""This module reads the knapsack with conflicts, in its two layouts.

M. Hifi and M. Michrafy (2006): `n pairs capacity`, n profits, n weights, and the pairs from 1.
A. Bettinelli, V. Cacchiani and E. Malaguti (2017): AMPL data, with items from 0.
"""

import re

import numpy as np

from ksa.errors import InputError
from ksa.formats.benchmarks.item_lists import overridden
from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.decimals import Column, Number
from ksa.model.rules.conditions import Condition
from ksa.model.sizes import Positions
from ksa.reading.options import ReadOptions

_AMPL = re.compile(
    r"((?:param [nc] ?:= ?\S+?[ ;]+){2})param ?: ?V ?: ?p w ?:=([^;]*); ?set E ?:=([^;]*);"
    r"(?: ?end ?;)?"
)

Parts = tuple[Column, Column, Number, Positions]


def read(words: Words, options: ReadOptions) -> list[Instance]:
    is_ampl = words.all[:1] == ["param"]
    profits, weights, capacity, pairs = (_ampl if is_ampl else _counted)(words)
    model = Instance(profits, weights, overridden(capacity, weights, options)).model
    conflicts = Condition("excludes", "the file's conflicts", pairs[::2].copy(), pairs[1::2].copy())
    return [Instance.of(model.with_rules(conflicts), "")]


def _counted(words: Words) -> Parts:
    size = words.count("the number of items")
    count, capacity = words.count("the number of pairs", 10**9, 0), words.number("the capacity")
    profits, weights = words.column(size, "the profits"), words.column(size, "the weights")
    pairs = _pairs(words.column(2 * count, "the pairs"), range(1, size + 1), words.where)
    words.end()
    return profits, weights, capacity, pairs


def _ampl(words: Words) -> Parts:
    if not (parts := _AMPL.fullmatch(" ".join(words.all))):
        raise InputError(
            f"{words.where} is cut short, or is not `param n`, `param c`, `param : V : p w` and "
            "`set E` with its closing `;`; get the whole file"
        )
    stated = dict(re.findall(r"param (.) ?:= ?([^ ;]+)", parts[1]))
    head = f"{stated.get('n')} {stated.get('c')}"
    items, pairs = (Words(text, words.where, "conflicts") for text in (head + parts[2], parts[3]))
    size, capacity = items.count("the number of items"), items.number("the capacity")
    first = items.skip(3 * size, "the items")
    items.end()
    numbers, profits, weights = (items.picked(range(first + at, items.at, 3)) for at in range(3))
    places = range(int(numbers[0]), int(numbers[0]) + size)
    if list(numbers) != list(places):
        raise InputError(f"{words.where}: its items are not numbered in order; number them so")
    found = pairs.column(pairs.left + pairs.left % 2, "the pairs")
    return profits, weights, capacity, _pairs(found, places, words.where)


def _pairs(column: Column, numbers: range, where: str) -> Positions:
    values = column.scaled
    if column.places or ((values < numbers[0]) | (values > numbers[-1])).any():
        raise InputError(
            f"{where}: a pair has an item that is not from {numbers[0]} to {numbers[-1]}; mend it"
        )
    if (is_alone := values[::2] == values[1::2]).any():
        raise InputError(f"{where}: item {values[::2][is_alone][0]} excludes itself; mend the pair")
    return np.asarray(values - numbers[0], dtype=np.int64)
