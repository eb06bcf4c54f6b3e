"""These functions name an instance's items and show its numbers as the user wrote them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.decimals import Number, in_full
from ksa.rules.language.names import Titles


def labels_of(instance: Instance, items: Sequence[int]) -> list[str]:
    """Names these items. In a table, a bare position could be taken for the user's own number."""
    table, names = instance.source.table, instance.names
    if table is None:
        return [one_line(names[item]).strip() if names else str(item) for item in items]
    if names is None:
        return [table.place([table.lines[item]]) for item in items]
    uses, labels, title = Counter(names), [], table.titles.get("name")
    for item in items:
        label = names[item]
        if label.isdigit() and title is not None:
            label = f"{title or 'no.'} {label}"
        if not label or uses[names[item]] > 1:
            label += f" ({table.place([table.lines[item]])})"
        labels.append(one_line(label).strip())
    return labels


def writer_for(instance: Instance, sum_name: str) -> Callable[[Number], str]:
    """Gives what writes the sum that has this name, such as "Length where Side is left"."""
    if not (notations := instance.source.notations):
        return in_full
    titles = Titles(notations)
    title = re.split(r"(?i) (?:where|per) ", sum_name.removeprefix("average "))[0]
    places = titles.places(sum_name) or titles.places(title.strip('"'))
    return list(notations.values())[places[0]].show if places else in_full
