"""This module reads Pabulib's participatory budgets.

Each of the sections META, PROJECTS and VOTES is a table.
"""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.formats.from_table import instance_from
from ksa.instance import Instance
from ksa.model.decimals import Column, Number, column_of, in_full, number_of
from ksa.model.rules.sums import Constraint
from ksa.notation.capacity import Stated
from ksa.notation.doubts import Doubt, report
from ksa.reading.options import ReadOptions
from ksa.table import Row, Table, Typed

NOTE = "this maximises the total {}, which may not be the rule that the city used"

_SECTIONS = "META", "PROJECTS", "VOTES"
_CAP = "budget_per_"


def read_pabulib(text: str, where: str, options: ReadOptions) -> Instance:
    sections = _sections(text, where)
    meta = {cells[0]: ";".join(cells[1:]).rstrip(";") for _, cells in sections["META"]}
    table = _table(sections, "PROJECTS", where)
    profit = next((title for title in ("score", "votes") if any(_cells(table, title))), None)
    if profit is None:
        profit, table = "votes", _with_counted_votes(table, _table(sections, "VOTES", where), where)
    if "num_projects" in meta and meta["num_projects"] != str(len(table.lines)):
        problem = f"{meta['num_projects']} projects are declared, and {len(table.lines)} are read"
        report([Doubt(problem, "check that the file is whole")], where)

    is_usual = options.profit_column is None and not options.has_objective
    has_names = any(_cells(table, "name"))
    options = replace(
        options,
        totals="keep",
        profit_column=profit if is_usual else options.profit_column,
        weight_column=options.weight_column or "cost",
        name_column=options.name_column or ("name" if has_names else "project_id"),
        quantity_column=options.quantity_column or "none",
    )
    budget = Stated(_number_text(meta["budget"]), f"{where}, budget") if "budget" in meta else None
    instance = instance_from(table, where, options, budget)
    if options.caps and instance.source.table is not None:
        caps = _caps(meta, instance.source.table, where)
        instance.model = instance.model.with_rules(*caps)
    instance.source = replace(instance.source, note=NOTE.format(profit) if is_usual else None)
    return instance


def _sections(text: str, where: str) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {name: [] for name in _SECTIONS}
    rows, reader = sections["META"], csv.reader(io.StringIO(text), delimiter=";")
    try:
        for cells in reader:
            if (
                (cells := list(map(str.strip, cells)))
                and cells[0].upper() in _SECTIONS
                and not any(cells[1:])
            ):
                rows = sections[cells[0].upper()]
            elif any(cells):
                rows.append((reader.line_num, cells))
    except csv.Error:
        raise InputError(
            f"{where}, line {reader.line_num}: a cell never ends; close its quote"
        ) from None
    return sections


def _table(sections: dict[str, list[Row]], name: str, where: str) -> Table:
    if not sections[name]:
        raise InputError(f"{where} has no section {name}; add it, as Pabulib's format has it")
    (_, header), *rows = sections[name]
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"{where}, line {line}: the row has more cells than the header; mend it"
            )
    columns = [[(*cells, *[""] * len(header))[i] for _, cells in rows] for i in range(len(header))]
    for title in {"cost", "score", "votes"}.intersection(header):
        columns[header.index(title)] = list(map(_number_text, columns[header.index(title)]))
    return Table(header, columns, [line for line, _ in rows], delimiter=";")


def _number_text(text: str) -> str:
    """Marks a cell as a number, with any comma as its decimal point.

    The format has no thousands separators, but some files have decimal commas.
    """
    return Typed(text.replace(",", ".")) if text else text


def _cells(table: Table, title: str) -> list[str]:
    return table.columns[table.header.index(title)] if title in table.header else []


def _listed(cell: str) -> list[str]:
    return [part.strip() for part in cell.split(",") if part.strip()]


def _with_counted_votes(projects: Table, ballots: Table, where: str) -> Table:
    """Adds a column of votes: one for each ballot that names a project, or the points it gives."""
    votes, points, ids = (
        _cells(ballots, "vote"),
        _cells(ballots, "points"),
        _cells(projects, "project_id"),
    )
    if not votes or not ids:
        raise InputError(f"{where} states no votes; add them to PROJECTS, or ballots to VOTES")
    totals: Counter[str] = Counter()
    for row, chosen in enumerate(map(_listed, votes)):
        place = f"{where}, line {ballots.lines[row]}"
        given = (
            [number_of(text, place) for text in _listed(points[row])]
            if points
            else [1] * len(chosen)
        )
        if len(given) != len(chosen):
            raise InputError(f"{place}: the votes and the points differ in number; mend the ballot")
        totals.update(dict(zip(chosen, given, strict=True)))
    if unknown := sorted(set(totals).difference(ids)):
        report(
            [
                Doubt(
                    f"votes for {unknown[0]!r}, which is no project, are left out", "check the file"
                )
            ],
            where,
        )
    kept = [index for index, title in enumerate(projects.header) if title != "votes"]
    counted: list[str] = [Typed(in_full(totals[project])) for project in ids]
    header, columns = [projects.header[i] for i in kept], [projects.columns[i] for i in kept]
    return replace(projects, header=[*header, "votes"], columns=[*columns, counted])


def _caps(meta: dict[str, str], table: Table, where: str) -> Iterator[Constraint]:
    """Yields a constraint for each cap that META states.

    `budget_per_category` caps each of `categories`, and likewise for districts and the like.
    """
    for key in (key for key in meta if key.startswith(_CAP)):
        title = key.removeprefix(_CAP)
        labels = _listed(
            meta.get(f"{title.removesuffix('y')}ies" if title.endswith("y") else f"{title}s", "")
        )
        limits: list[Number] = [number_of(text, f"{where}, {key}") for text in _listed(meta[key])]
        if len(labels) != len(limits) or title not in table.header:
            raise InputError(
                f"{where}: {key} does not match the list of that name and the projects' column "
                f"{title!r}; mend the file, or give --no-caps"
            )
        cells = _cells(table, title)
        costs = column_of(_cells(table, "cost"), "cost")
        for label, limit in zip(labels, limits, strict=True):
            items = np.flatnonzero([cell == label or label in _listed(cell) for cell in cells])
            column = Column(costs.scaled[items], costs.places)
            name = f"cost where {title} is {label}"
            yield Constraint(
                name, column, "<=", limit, len(cells), items, f"{name} <= {in_full(limit)}"
            )
        if strays := {part for cell in cells if cell not in labels for part in _listed(cell)} - set(
            labels
        ):
            report([Doubt(f"{key} has no cap for {min(strays)!r}", "check its spelling")], where)
