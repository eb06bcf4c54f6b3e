"""Small assignments of jobs to agents, with every choice tried."""

from itertools import product

import numpy as np

import ksa

SIGNS = {"<=": np.less_equal, ">=": np.greater_equal, "=": np.equal}


def random_assignment(generator):
    """Gives an instance, and the values of all its choices that keep the rules."""
    agents, jobs = generator.choice([(2, 7), (3, 5), (3, 7), (4, 5)])
    sense, minimizes = generator.choice(["=", "=", "<=", ">="]), generator.random() < 0.6
    if sense == ">=":
        agents, jobs = generator.choice([(2, 6), (3, 4)])
    size, sometimes = agents * jobs, lambda: generator.random() < 0.2
    most, heaviest = generator.choice([9, 100, 10**13]), generator.choice([9, 300, 10**4, 10**15])
    least = -most // 4 if sometimes() else 0
    hours = np.array([generator.randint(0, heaviest) for _ in range(size)])
    values = np.array([generator.randint(least, most) for _ in hours])
    risks = np.array(generator.choices(range(-4, 9), k=size))
    job, agent = np.divmod(np.arange(size), agents)
    ways = [way for way in product((0, 1), repeat=agents) if SIGNS[sense](sum(way), 1)]
    choices = np.array(ways)[np.indices([len(ways)] * jobs).reshape(jobs, -1).T].reshape(-1, size)

    rules, holds = [f"count per Job {sense} 1"], np.ones(len(choices), dtype=bool)
    for one in range(agents - sometimes()):
        limit = hours[agent == one].sum() * generator.randint(7, 16) // (10 * agents)
        rules.append(f"Hours where Agent is A{one} <= {limit}")
        holds &= choices @ (hours * (agent == one)) <= limit
    sign, risk, (a, b) = generator.choice(list(SIGNS)), 2 * jobs, generator.sample(range(size), 2)
    for rule, test in (
        ("count per Agent <= 3", choices.reshape(-1, jobs, agents).sum(axis=1).max(axis=1) <= 3),
        (f"Risk {sign} {risk}", SIGNS[sign](choices @ risks, risk)),
        (f"{a} requires {b}", choices[:, a] <= choices[:, b]),
        (f"{a} excludes {b}", choices[:, a] + choices[:, b] < 2),
        (f"include {b}", choices[:, b] > 0),
    ):
        if sometimes():
            rules, holds = [*rules, rule], holds & test
    columns = {"Value": values, "Hours": hours, "Risk": risks}
    columns |= {"Job": [f"J{one}" for one in job], "Agent": [f"A{one}" for one in agent]}
    goal = {"minimize" if minimizes else "maximize": "Value"}
    return ksa.Instance(columns=columns, rules=rules, **goal), (choices @ values)[holds]
