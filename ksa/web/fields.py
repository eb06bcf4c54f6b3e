"""These are the page's fields. A request can set nothing else, so it can never name a path."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

TABS = {"choose": "solve", "pack": "pack", "split": "split"}  # with the command of each


class Field(NamedTuple):
    name: str  # which is the option's name in Python, unless `Question` says otherwise
    label: str
    kind: Literal["text", "choice", "amount", "column", "file"] = "text"
    hint: str = ""  # what an empty field means, or an example
    choices: Mapping[str, str] = {}


_WAYS = {"maximize": "The most", "minimize": "The least", "closest": "The sum closest to a target"}
_BALANCES = {
    "largest": "The largest as small as can be",
    "smallest": "The smallest as large as can be",
    "spread": "The least difference",
}
_SIZE = Field("size_column", "Size of each item", "amount", "As ksa finds it")
_HEADER = {"no": "There is none"}
_TOTALS = {"skip": "Leave it out", "keep": "It is an item"}
_EMPTY = {"zero": "Count them as 0", "skip": "Leave their rows out"}
_HIDDEN = {"skip": "Leave them out", "keep": "They are items"}
_DECIMALS = {".": "A point, as in 1.5", ",": "A comma, as in 1,5"}
_DATES = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_NONE = {"none": "There is none"}

READING = (
    Field("sheet", "Sheet", hint="The likeliest one"),
    Field("header", "Header", "choice", "As ksa finds it", _HEADER),
    Field("name_column", "Names", "column", "As ksa finds them", _NONE),
    Field("quantity_column", "Quantities", "column", "As ksa finds them", _NONE),
    Field("totals", "A row of totals", "choice", "Ask me", _TOTALS),
    Field("empty", "Empty cells", "choice", "Ask me", _EMPTY),
    Field("hidden", "Hidden rows", "choice", "Ask me", _HIDDEN),
    Field("decimal", "Decimal mark", "choice", "As ksa finds it", _DECIMALS),
    Field("dates", "Dates", "choice", "As ksa finds them", _DATES),
    Field("delimiter", "Separator of cells", hint="As ksa finds it"),
    Field("encoding", "Encoding", hint="As ksa finds it"),
    Field("instance", "Instance, in a file of several", hint="Its name"),
)
SECTIONS: dict[str, dict[str, tuple[Field, ...]]] = {
    "choose": {
        "Goal": (
            Field("way", "Find", "choice", choices=_WAYS),
            Field("goal", "Of", "amount", "The file's own goal", {"count": "Number of items"}),
            Field("target", "Target", hint="Such as 815.30"),
        ),
        "Budget": (
            Field("weight_column", "Column", "amount", "None"),
            Field("capacity", "At most", hint="No budget"),
        ),
        "Links and ties": (
            Field("requires_column", "Prerequisites", "column", "No column lists them"),
            Field("conflicts_column", "Clashes", "column", "No column lists them"),
            Field("then_minimize", "Among equals, the least", "amount", "Any will do",
                  {"count": "Number of items"}),
        ),
    },
    "pack": {
        "Bins": (
            _SIZE,
            Field("bin", "Size of each bin", hint="Such as 2400 mm or 8 ft"),
            Field("bins", "Or a table of stock", "file"),
            Field("by", "One kind in each bin", "column", "Items may mix"),
        ),
        "Cutting": (
            Field("kerf", "Lost at each cut", hint="Nothing"),
            Field("trim", "Lost once from each bin", hint="Nothing"),
            Field("keep", "Prefer offcuts of at least", hint="No wish"),
        ),
    },
    "split": {
        "Groups": (
            _SIZE,
            Field("into", "Number of groups", hint="Such as 3"),
            Field("balance", "Aim", "choice", choices=_BALANCES),
        ),
    },
}  # fmt: skip


def fields_of(tab: str) -> dict[str, Field]:
    own = (field for section in SECTIONS[tab].values() for field in section)
    return {field.name: field for field in (*own, *READING)}
