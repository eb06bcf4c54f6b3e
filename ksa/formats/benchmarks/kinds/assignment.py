"""This module reads instances that give each job to one agent, at the least cost.

The layout is that of P. Chu and J. E. Beasley (1997): `agents jobs`, a row of costs for each agent,
a row of weights for each agent, and the agents' capacities. Each job with each agent is an item.
"""

import numpy as np

from ksa.errors import InputError
from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.decimals import Column, in_full
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint, Groups
from ksa.model.sizes import MOST_ITEMS, MOST_ROWS
from ksa.reading.options import ReadOptions


def read(words: Words, options: ReadOptions) -> list[Instance]:
    agents = words.count("the number of agents", MOST_ROWS)
    jobs = words.count("the number of jobs", MOST_ITEMS // agents)
    costs = words.column(size := agents * jobs, "the costs")
    weights = [words.column(jobs, "a row of weights") for _ in range(agents)]
    capacities = [words.number("the capacities") for _ in range(agents)]
    if options.capacity is not None:
        raise InputError(f"{words.where} has a capacity for each agent; drop --capacity")
    words.end()

    items = np.arange(size).reshape(agents, jobs)
    runs = Groups([str(job + 1) for job in range(jobs)], np.arange(0, size, agents))
    ones, name = Column(np.ones(size, dtype=np.int64)), "count per job"
    rules = [Constraint(name, ones, "=", 1, size, items.T.ravel(), f"{name} = 1", runs)]
    for agent, (row, capacity) in enumerate(zip(weights, capacities, strict=True)):
        name = f"weight of agent {agent + 1}"
        text = f"{name} <= {in_full(capacity)}"
        rules.append(Constraint(name, row, "<=", capacity, size, items[agent], text))
    names = (f"job {at % jobs + 1} by agent {at // jobs + 1}" for at in range(size))
    return [Instance.of(Model(costs, tuple(rules), minimizes=True), "", names)]
