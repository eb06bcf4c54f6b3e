"""These functions restate a question. Each takes and gives the options of an Instance."""

import random
from collections.abc import Callable
from typing import Any

Options = dict[str, Any]


def with_idle_rules(options: Options, generator: random.Random) -> Options:
    """Adds a rule that every choice keeps, and another copy of one of its own in other words."""
    rules = list(options.get("rules", ()))
    sums = [rule.replace(" <= ", "  <=  ") for rule in rules if " <= " in rule]
    return options | {"rules": ["count >= 0", *rules, *sums[:1]]}


def with_rules_reversed(options: Options, generator: random.Random) -> Options:
    return options | {"rules": list(options.get("rules", ()))[::-1]}


def with_items_shuffled(options: Options, generator: random.Random) -> Options:
    """Reorders the items. The rules must call them by name, and not by position."""
    columns = options["columns"]
    size = len(next(iter(columns.values())))
    order = generator.sample(range(size), size)
    shuffled = {"columns": {title: [own[at] for at in order] for title, own in columns.items()}}
    lists = options.keys() & {"names", "weights", "quantities"}
    others = {key: [options[key][at] for at in order] for key in lists}
    if "pairs" in options:
        others["pairs"] = [(order.index(a), order.index(b), n) for a, b, n in options["pairs"]]
    return options | shuffled | others


RESTATEMENTS: dict[str, Callable[[Options, random.Random], Options]] = {
    "Idle rules": with_idle_rules,
    "Rules reversed": with_rules_reversed,
    "Items shuffled": with_items_shuffled,
}
