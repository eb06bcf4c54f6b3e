"""This module reads paths, folders and built-in names, and gives each instance its own name."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from glob import glob
from pathlib import Path
from typing import Any

from ksa.errors import InputError
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES, builtin_path, is_built_in
from ksa.formats.detection import parse
from ksa.formats.from_table import instance_of
from ksa.formats.text import decode, natural_order, read_bytes, read_stream
from ksa.instance import Instance
from ksa.notation.doubts import collected_doubts, report
from ksa.notation.sizes.style import notes_on
from ksa.reading.frames import is_a_table, table_of
from ksa.reading.options import ReadOptions
from ksa.rules.language.tokens import rules_in
from ksa.rules.options import from_keywords
from ksa.table import Table

_SUFFIXES = {
    *(".csv", ".dat", ".in", ".json", ".jsonl", ".kp", ".lp", ".md", ".mps", ".ods", ".pb"),
    *(".tsv", ".txt", ".xls", ".xlsm", ".xlsx"),
}

Source = Any  # a name or a path, an open file, or a table


def load(source: Source, **options: Any) -> Instance:
    """Reads a built-in name, a path, an open binary file, a pandas table or a mapping of columns.

    The path "-" is standard input.

    The options are those of the command line: `capacity`, `name` to pick one instance of many,
    `profit_column` and so on. docs/files.md lists them.
    """
    first, *others = load_all(source, **options)
    if others:
        where = source if isinstance(source, str | os.PathLike) else "the file"
        raise InputError(
            f"{where} holds {len(others) + 1} instances; "
            f"pick one, as in name={first.name!r}, or use ksa.load_all"
        )
    return first


def load_all(source: Source, **options: Any) -> list[Instance]:
    """Reads every instance in a file, or in a folder and the folders below it."""
    return load_many([source], ReadOptions(**from_keywords(options)))


def load_many(sources: Iterable[Source], options: ReadOptions) -> list[Instance]:
    """Reads each file once, and lets no two instances share a name."""
    distinct: dict[object, Any] = {}
    options = with_its_stock(options)
    for source in sources:
        if is_a_table(source) or hasattr(source, "read"):
            distinct[id(source)] = source
        else:
            distinct |= {path and os.path.realpath(path): path for path in _paths(source)}
    instances = [instance for source in distinct.values() for instance in _read(source, options)]
    _tell_apart(instances)
    if options.name is None:
        return instances
    if picked := [found for found in instances if found.name.lower() == options.name.lower()]:
        return [found for found in picked if found.name == options.name] or picked
    raise InputError(f"no instance is named {options.name!r}; use one such as {instances[0].name}")


def with_its_stock(options: ReadOptions) -> ReadOptions:
    """Reads the stock first, since its titles tell which of the items' columns are sizes."""
    if options.bins is None or isinstance(options.bins, Table):
        return options
    from ksa.formats.files.stock_file import read_stock_file
    from ksa.reading.bins.stock import stock_in_memory

    if isinstance(options.bins, str | os.PathLike):
        return replace(options, bins=read_stock_file(Path(options.bins), options))
    return replace(options, bins=stock_in_memory(options.bins))


def _paths(source: Source) -> Iterator[Path | None]:
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"a {type(source).__name__} is no file; give a path, a built-in name, "
            "an open file such as io.BytesIO(data), or a table"
        )
    if source == "-":
        yield None
    elif isinstance(source, str) and source.upper() in BUILTIN_NAMES and not os.path.isfile(source):
        yield builtin_path(source.upper())
    elif os.path.isdir(source):
        files = [
            path
            for path in Path(source).rglob("*")
            if path.is_file()
            and path.suffix != ".md"
            and not any(part.startswith((".", "~$")) for part in path.relative_to(source).parts)
        ]
        if not files:
            raise InputError(f"the folder {source} has no files; give one that holds instances")
        yield from sorted(files, key=lambda path: natural_order(str(path)))
    elif isinstance(source, str) and re.search(r"[*?]", source) and not os.path.lexists(source):
        # Windows' shells leave patterns to the program. Excel's ~$ files are no workbooks.
        matches = glob(source.replace("[", "[[]"))
        if not (matches := [match for match in matches if not Path(match).name.startswith("~$")]):
            raise InputError(f"no file matches {source}; check the pattern and the folder")
        for match in sorted(matches, key=natural_order):
            yield from _paths(Path(match))
    else:
        yield Path(source)


def _read(source: Source, options: ReadOptions) -> list[Instance]:
    path = source if isinstance(source, Path) else None
    if options.format == "auto" and is_built_in(path):
        options = replace(options, format="plain")
    with collected_doubts() as shared:
        if is_a_table(source):
            from ksa.reading.checks.in_memory import other_orders
            from ksa.reading.in_memory import read_in_memory

            report(other_orders(source))
            where, name = "the table", "table"
            instances = [instance_of(read_in_memory(table_of(source)[0], where, options))]
        elif hasattr(source, "read"):
            label = getattr(source, "filename", None) or getattr(source, "name", None)
            where = label if isinstance(label, str) and label else "the stream"
            data, is_text = read_stream(source, where)
            name = _name(Path(where)) if where is label else "stream"
            instances = parse(
                data, where, replace(options, encoding="utf-8") if is_text else options
            )
        else:
            where, name = "standard input" if path is None else str(path), _name(path)
            instances = parse(read_bytes(path, where), where, options)
    for number, instance in enumerate(instances, start=1):
        with collected_doubts() as own:
            if options.has_rules or options.places_all:
                _attach_rules(instance, where, options)
        notes = [instance.source.note, *notes_on(instance.source.notations)]
        note = "; ".join(filter(None, notes)) or None
        instance.source = replace(instance.source, path=path, note=note)
        instance.doubts = (*shared, *own)
        if not instance.name:
            instance.name = name + (f"#{number}" if len(instances) > 1 else "")
    return instances


def _attach_rules(instance: Instance, where: str, options: ReadOptions) -> None:
    from ksa.rules.building import attached, lookup_for, objective_weights
    from ksa.rules.wording import wording_of

    model, table = instance.model, instance.source.table
    table = table or Table((), (), range(len(model)), "position", decimal_mark=options.decimal)
    lookup = lookup_for(model, table, instance.names, where)
    if isinstance(options.pairs, str | os.PathLike):
        from ksa.formats.files.pair_table import read_pairs

        weights = objective_weights(lookup, options)
        options = replace(options, pairs=read_pairs(Path(options.pairs), lookup, weights, options))
    if options.places_all:
        from ksa.reading.bins.building import with_bins

        model = with_bins(model, lookup, options)
    instance.model = (
        attached(model, lookup, options, options.capacity) if options.has_rules else model
    )
    note = "; ".join(filter(None, (instance.source.note, lookup.note))) or None
    notations = {**instance.source.notations, **lookup.notations}
    instance.source = replace(
        instance.source,
        stated_optimum=None,
        note=note,
        notations=notations,
        wording=wording_of(lookup, options),
    )


def read_rules(path: Path) -> list[str]:
    if not path.exists():
        raise InputError(f"there is no file of rules {path}; check the path, or use --rule for one")
    if not (rules := rules_in(decode(read_bytes(path, str(path)), str(path), None)[0])):
        raise InputError(f"{path} holds no rule; write one a line")
    return rules


def _name(path: Path | None) -> str:
    if path is None:
        return "stdin"
    full = Path(os.path.abspath(path))
    if full.suffix.lower() == ".gz":
        full = full.with_suffix("")
    stem = full.stem if full.suffix.lower() in _SUFFIXES else full.name
    if full.name == "test.in" and full.parent.name:  # Jooken's files all have this name
        return full.parent.name
    if re.search(r"/[^/]+/n\d+/R\d+/s\d+\.kp$", full.as_posix()):  # and kplib's repeat
        return "/".join([*full.parts[-4:-1], stem])
    return stem


def _tell_apart(instances: list[Instance]) -> None:
    """Puts as much of the path before a repeated name as it takes, and failing that a number."""
    groups: dict[str, list[Instance]] = {}
    for instance in instances:
        groups.setdefault(instance.name, []).append(instance)
    for name, group in groups.items():
        paths = [Path(os.path.abspath(instance.source.path or "stdin")) for instance in group]
        if len(set(paths)) > 1:
            common = os.path.commonpath(paths)
            for instance, path in zip(group, paths, strict=True):
                place = path.relative_to(common).as_posix()
                instance.name = place if _name(path) == name else f"{place}/{name}"
    seen: Counter[str] = Counter()
    for instance in instances:
        seen[instance.name] += 1
        if seen[instance.name] > 1:
            instance.name += f"#{seen[instance.name]}"
