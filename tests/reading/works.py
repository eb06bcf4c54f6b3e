"""One small problem, for the tests to write down in many ways."""

NAMES = "Boiler", "Roof repair", "Bike shed", "New lift", "Garden", "Solar panels"
WEIGHTS = 340, 410, 120, 560, 90, 300
PROFITS = 520, 700, 150, 810, 170, 480
ITEMS = list(zip(NAMES, WEIGHTS, PROFITS, strict=True))


def rows(pattern="{},{},{}"):
    return "".join(pattern.format(*item) + "\n" for item in ITEMS)


def table(header="Project,Cost,Value", pattern="{},{},{}"):
    return f"{header}\n{rows(pattern)}"


def is_whole(instance):
    return instance is not None and (instance.profits, instance.weights) == (PROFITS, WEIGHTS)
