"""Every format that holds a table ends here, where the reader's items become an instance."""

from ksa.instance import Instance, Source
from ksa.notation.capacity import Stated
from ksa.reading.items import Items, read_items
from ksa.reading.options import ReadOptions
from ksa.table import Table


def instance_from(
    table: Table, where: str, options: ReadOptions, stated: Stated | None = None
) -> Instance:
    """Builds the table's instance, with the capacity if there is one. Rules come later."""
    return instance_of(read_items(table, where, options, stated))


def instance_of(items: Items) -> Instance:
    instance = Instance.of(items.model, "", items.names)
    instance.source = Source(items.table, note=items.note, notations=items.notations)
    return instance
