"""These examples are one click away on the page. Their files are those of docs/examples."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ksa.web.uploads import Uploads


class Example(NamedTuple):
    tab: str
    title: str
    words: str
    values: Mapping[str, str]
    rules: Sequence[str] = ()


EXAMPLES = {
    "portfolio": Example(
        "choose",
        "Fund projects",
        "Twelve projects, a budget, few staff and some prerequisites",
        {"goal": "Value", "weight_column": "Cost", "capacity": "1300"}
        | {"requires_column": "Needs", "conflicts_column": "Clashes"},
        ("Staff <= 16", "include where Mandatory is yes"),
    ),
    "squad": Example(
        "choose",
        "Pick a squad",
        "Seven players under a price cap, at most two from a club",
        {"goal": "Points", "weight_column": "Price", "capacity": "55"},
        ("count = 7", "count where Position is GK = 1", "count per Club <= 2"),
    ),
    "invoices": Example(
        "choose",
        "Match a payment",
        "The invoices that add up to one bank transfer",
        {"way": "closest", "goal": "Amount", "target": "759.93", "then_minimize": "count"},
    ),
    "cuts": Example(
        "pack",
        "Cut boards",
        "A cut list from the cheapest stock, with the saw's kerf",
        {"bins": "stock.csv", "by": "Material", "kerf": "3 mm", "keep": "300 mm"},
    ),
    "orders": Example(
        "pack",
        "Load vans",
        "The fewest vans, by weight and by volume",
        {"size_column": "Weight (kg)", "bin": "1000"},
        ("Volume per bin <= 12", "Garage apart from Bakery"),
    ),
    "chores": Example(
        "split", "Share chores", "Three people, and equal time for each", {"into": "3"}
    ),
}


def opened(key: str, uploads: Uploads) -> dict[str, Any]:
    """Uploads an example's files, and gives the state in which the page shows it."""
    package, example = Path(__file__).parents[1], EXAMPLES[key]
    in_wheel = package / "examples"
    folder = in_wheel if in_wheel.is_dir() else package.parent / "docs" / "examples"

    def upload(name: str) -> dict[str, str]:
        return uploads.add(name, (folder / name).read_bytes())

    values = dict(example.values)
    stock = upload(values.pop("bins")) if "bins" in values else None
    rules = [{"text": text, "isOn": True} for text in example.rules]
    return {"file": upload(f"{key}.csv"), "stock": stock, "values": values, "rules": rules}
