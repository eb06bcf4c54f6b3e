"""This module lists the valid forms of a rule, so that an error can name the nearest."""

from ksa.rules.language.names import Names
from ksa.rules.language.parts import Amount, Title
from ksa.rules.language.tokens import Tokens

ANY_RULE = "write one such as 'Cost <= 9', 'count per Team = 1', 'include Van' or 'A requires B'"
AMOUNT = "write one such as 'Cost', 'count' or 'Revenue - 1.2 * Cost'"
CONDITION = (
    "write 'where COLUMN is VALUE', 'where COLUMN has VALUE' or 'where COLUMN < NUMBER', "
    "which takes a date too"
)
FILL = "write it as in 'fill GK, DEF, DEF by Position'"
AVERAGE = "write it as in 'average Risk <= 3' or 'average Yield by Cost >= 4.5'"
RANGE = "write one as in '199 <= Amount <= 201'"
DISTINCT = "write it as in 'count distinct Client <= 1'"
DATES = "for each item, write a rule such as 'exclude where Issued > 2031-04-30'"
SHARE = (
    "write it as in 'share of Cost where Team is Ops >= 30%' or 'share of count per Team <= 25%'"
)

# By the first word of what people write for it.
NEAR = {
    **dict.fromkeys(("average", "avg", "mean", "weighted", "averge", "avarage"), AVERAGE),
    **dict.fromkeys(("share", "percent", "percentage", "fraction", "proportion"), SHARE),
    **dict.fromkeys(("sum", "total"), "a column stands for its sum, as in 'Cost <= 9'"),
    **dict.fromkeys(
        ("max", "maximum", "min", "minimum", "each", "every"),
        "for each item, write a rule such as 'exclude where Risk > 3'",
    ),
    **dict.fromkeys(("distinct", "unique", "different"), DISTINCT),
    "number": "write it as in 'count <= 3' or 'count where Team is Ops <= 3'",
}


def refuse_near_forms(amount: Amount, tokens: Tokens, names: Names, is_a_goal: bool) -> None:
    """Refuses an amount that is near a valid form, such as 'mean Risk' where Risk is a column."""
    if not isinstance(amount, Title) or names.has_title(amount.text):
        return
    text = amount.text.casefold()
    if text.startswith("count distinct ") and is_a_goal:
        raise tokens.error("a goal must be a sum", f"make it a rule: {DISTINCT}", 0)
    word, _, rest = text.removeprefix("count ").replace("(", " ").strip(")").partition(" ")
    rest = rest.strip().removeprefix("of ").partition(" by ")[0]
    form = NEAR.get(word) if names.has_title(rest) or rest in ("count", "items") else None
    if form is None and " by " in text and names.has_title(text.partition(" by ")[0]):
        form = f"for each group, write 'per'; for a weighted average, {AVERAGE}"
    if form and is_a_goal and word in NEAR and word not in ("sum", "total", "number"):
        cure = "make it a rule, or fix the count with a rule and use the sum"
        raise tokens.error("a goal must be a sum", cure, 0)
    if form:
        raise tokens.error(f"there is no column {amount.text!r}", form, 0)
