"""This module names an instance's items as the user knows them."""

import re
from collections import Counter
from collections.abc import Sequence

from ksa.caching import cached
from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.sizes import Counts


class Labels:
    def __init__(self, instance: Instance) -> None:
        self._table, self._names = instance.source.table, instance.names
        self._own_title = self._table.titles.get("name") if self._table else None
        self.title = self._own_title or "Item"

    @cached
    def _uses(self) -> Counter[str]:
        return Counter(self._names)

    def of(self, items: Sequence[int]) -> list[str]:
        return list(map(self._label, items))

    def _label(self, item: int) -> str:
        """Names an item. In a table, a bare position could be taken for the user's own number."""
        table, names = self._table, self._names
        if table is None:
            return one_line(names[item]).strip() if names else str(item)
        if names is None:
            return table.place([table.lines[item]])
        label = names[item]
        if label.isdigit() and self._own_title is not None:
            label = f"{self._own_title or 'no.'} {label}"
        if not label or self._uses[names[item]] > 1:
            label += f" ({table.place([table.lines[item]])})"
        return one_line(label).strip()

    def listed(self, items: Sequence[int], copies: Sequence[int], most: int | None) -> str:
        """Lists at most so many items with their copies, and says how many others there are."""
        names = (f'"{label}"' if ", " in label else label for label in self.of(items[:most]))
        shown = zip(names, copies, strict=False)
        labels = [label if count == 1 else f"{count:,} x {label}" for label, count in shown]
        more = len(items) - len(labels)
        return ", ".join(labels) + f" and {more:,} more" * (more > 0)

    def swap(self, change: Counts, most: int | None) -> tuple[str, str]:
        """Lists the items that gain copies in this change, and those that lose some."""
        (added,), (dropped,) = (change > 0).nonzero(), (change < 0).nonzero()
        return (
            self.listed(added.tolist(), change[added].tolist(), most),
            self.listed(dropped.tolist(), (-change[dropped]).tolist(), most),
        )


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def in_plain_words(text: str) -> str:
    """Rewords the rules that have an option for their name, for a reader who knows no options."""
    text = re.sub(r"--requires-column ([^']+)", r"the prerequisites in \1", text)
    text = re.sub(r"--conflicts-column ([^']+)", r"the clashes in \1", text)
    sizes = re.findall(r"--knapsack (\S+)", text)
    return f"knapsacks of {' and '.join(sizes)}" if text.startswith("--knapsack ") else text
