"""Odds and matchings as CSV or xlsx files, in which a name is never taken for a formula."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from ..._plumbing.names import Edge
from ..._plumbing.saved import as_path, ranked_pairs, write_atomically
from ...errors import InputError
from ...instance import Instance
from ...lottery import Lottery
from .files import FilePath

UNRANKED = "unranked"

Rows = Sequence[Sequence[object]]


def export_odds(lottery: Lottery, path: FilePath) -> None:
    """Write a row for each choice of each item: its rank, its chance, and that of any seat."""
    if not isinstance(lottery, Lottery):
        raise InputError("export_odds takes a lottery and a path.")
    instance, odds = lottery.instance, lottery.odds()
    seated = {item: lottery.chance(item) for item in instance.items}
    # Every platform may be a last resort, so only those that can happen get a row.
    edges = [edge for edge in odds if odds[edge] or _rank(instance, edge) != UNRANKED]
    rows = [(*row, odds.get(row[:2]), seated[row[0]]) for row in _rows(instance, edges)]
    _write([("item", "platform", "rank", "probability", "any seat"), *rows], "Odds", path)


def export_matching(instance: Instance, matching: Iterable[Edge], path: FilePath) -> None:
    """Write a row for each seat, with its rank. An item with no seat has an empty platform."""
    if not isinstance(instance, Instance):
        raise InputError("export_matching takes an instance, a matching and a path.")
    rows = _rows(instance, ranked_pairs(instance, matching, "The matching"))
    _write([("item", "platform", "rank"), *rows], "Matching", path)


def _rows(instance: Instance, edges: Iterable[Edge]) -> list[tuple]:
    """(Item, platform, rank), item by item. An item with no edge has a row too."""
    rows = defaultdict(list)
    for edge in edges:
        rows[edge[0]].append((*edge, _rank(instance, edge)))
    return [row for item in instance.items for row in rows.get(item, [(item, None, None)])]


def _rank(instance: Instance, edge: Edge) -> int | str:
    """A last resort has no rank of the item's own."""
    rank = instance.ranks[edge]
    return rank if rank <= len(instance.preferences[edge[0]]) else UNRANKED


def _write(rows: Rows, title: str, path: FilePath) -> None:
    suffix = Path(as_path(path)).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"Cannot tell the format of {path}. End the name with .csv or .xlsx.")
    write_atomically(path, _csv(rows) if suffix == ".csv" else _xlsx(rows, title))


def _csv(rows: Rows) -> bytes:
    def harmless(value: object) -> object:
        # A CSV has no types, so only an apostrophe stops a spreadsheet from running the text.
        return f"'{value}" if isinstance(value, str) and re.match(r"\s*[-+=@]", value) else value

    text = io.StringIO()
    # Quoted, or a spreadsheet that splits at semicolons would find a formula in "a;=1+1".
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(harmless, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")  # Excel needs the mark


def _xlsx(rows: Rows, title: str) -> bytes:
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = title, "A2"
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            if ILLEGAL_CHARACTERS_RE.search(text := str(value)):
                raise InputError(f"xlsx cannot hold the name {value!r}. Rename it, or use CSV.")
            cell = sheet.cell(row, column, value)
            if isinstance(value, float):
                cell.number_format = "0.00%"
            elif column <= 2 and value is not None:  # a name; as a number, a long id loses digits
                cell.value = text.encode("utf-8", "backslashreplace").decode()
                cell.data_type, cell.number_format = "s", "@"
    for letter, width in dict(A=24, B=24, C=8, D=12, E=12).items():
        sheet.column_dimensions[letter].width = width
    book.save(content := io.BytesIO())
    return content.getvalue()
