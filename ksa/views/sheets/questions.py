"""This module writes a frontier or an explanation in full, as CSV or as a workbook."""

from collections.abc import Iterator

from ksa.formats.sheets import LONGEST_CELL, Rows, csv_like, workbook
from ksa.table import Table, Typed
from ksa.views.explanation import ExplanationView
from ksa.views.frontier import FrontierView
from ksa.views.sheets.chosen import chosen_xlsx
from ksa.views.sheets.summary import grid_rows

MOST_NAMES_IN_A_CELL = 500


def frontier_csv(view: FrontierView) -> str:
    table = view.instance.source.table
    return csv_like(table, _with_its_mark(table, grid_rows(view.steps(view.window(None)))))


def frontier_xlsx(view: FrontierView) -> bytes:
    (title, rows), *further = frontier_sheets(view).items()
    return workbook(None, title, rows, dict(further))


def frontier_sheets(view: FrontierView) -> dict[str, Rows]:
    notes = view.verdict, *view.nearby(), view.frontier.shortfall, *view.instance.doubts
    return {
        "Frontier": _in_cells(grid_rows(view.steps(view.window(None), MOST_NAMES_IN_A_CELL))),
        "Always in": grid_rows(view.always_in()),
        "About the frontier": [[note] for note in notes if note],
    }


def explanation_csv(view: ExplanationView) -> str:
    table = view.answer.instance.source.table
    return csv_like(table, _with_its_mark(table, _questions(view)))


def explanation_xlsx(view: ExplanationView) -> bytes:
    return chosen_xlsx(view.answer.instance, [view.found], explanation_sheets(view))


def explanation_sheets(view: ExplanationView) -> dict[str, Rows]:
    return {"Otherwise": _in_cells(_questions(view))}


def _questions(view: ExplanationView) -> Iterator[list[str]]:
    yield [
        "Item or rule",
        "Now",
        f"{view.answer.goals[0].name} otherwise",
        "Change",
        "What happens",
    ]
    for now, grid in (
        ("left out", view.left_out()),
        ("chosen", view.chosen()),
        ("rule", view.rules()),
    ):
        _, *rows = grid_rows(grid)
        yield from ([name, now, *rest] for name, *rest in rows)


def _in_cells(rows: Rows) -> Rows:
    def fitted(cell: str) -> str:
        return cell if len(cell) <= LONGEST_CELL else f"{cell[: LONGEST_CELL - 3]}..."

    return (list(map(fitted, row)) for row in rows)


def _with_its_mark(table: Table | None, rows: Rows) -> Rows:
    """Writes numbers with the table's decimal mark, so that they open as its own did."""
    mark = (table and table.decimal_mark) or "."
    return ([c.replace(".", mark) if isinstance(c, Typed) else c for c in row] for row in rows)
