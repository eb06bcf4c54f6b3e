"""Applies the user's rules to an instance that has been read."""

import os
from dataclasses import replace
from pathlib import Path

from ksa.formats.options import ReadOptions
from ksa.instance import Instance
from ksa.rules.building import objective_weights, with_rules
from ksa.rules.lookup import Lookup
from ksa.table import Table


def ruled(instance: Instance, where: str, options: ReadOptions) -> Instance:
    model, table = instance.model, instance.source.table
    rows = [one for one in model.constraints if one.rule is None]
    known = {"profit": model.objective} | {one.name: one.column for one in rows}
    if model.knapsacks:
        known["weight"] = model.knapsacks.weights
    weight = table.roles.get("weight") if table else known.get("weight")
    if options.knapsacks and options.capacity is None:  # they replace the file's own capacity
        model = replace(model, constraints=model.constraints[len(rows) :])
    if table is None:
        table = Table((), (), range(len(model)), "item", decimal_mark=options.decimal)
    lookup = Lookup(table, known, instance.names, where)
    if isinstance(options.pairs, str | os.PathLike):
        from ksa.formats.files.pair_table import read_pairs

        weights = objective_weights(lookup, options)
        options = replace(options, pairs=read_pairs(Path(options.pairs), lookup, weights, options))
    model = with_rules(model, lookup, options, None if len(rows) > 1 else weight)
    found = Instance.of(model, instance.name, instance.names)
    found.source = replace(instance.source, stated_optimum=None)
    return found
