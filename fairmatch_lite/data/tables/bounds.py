"""The tables of quotas and promises."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from math import ceil, floor
from operator import itemgetter
from typing import Any

from ..._plumbing.names import Seats
from . import files
from .cells import NOTHING, UNLISTED, Cell, number
from .names import Names
from .sheets import PLATFORM, Column, Sheet

NO_LIMIT = {"unlimited", "no limit", "inf", "∞"}
OF_SEATS = r"(?!.*\b(c?gpa|grade|marks?|score|age|year|credits?|projects)\b)"  # unlike "Min GPA"
LOWER = ["min", OF_SEATS + r"(.* )?(min|minimum|lower|at least)( .*)?"]
UPPER = ["max", OF_SEATS + r"(.* )?(max|maximum|upper|at most)( .*)?"]
ATTRIBUTE = ["attribute|category|feature"]
CHANCE = [*LOWER, "probability|chance|promise"]

Rule = tuple[int, Sheet, Any, list]
"""A row's stars and table, one subject, and its limits as (0 for Min or 1 for Max, cell, value)."""


def read_quotas(
    sheet: Sheet,
    columns: Sequence[Column | None],
    platforms: dict[str, str],
    capacity: Mapping[str, Seats],
    values: dict[str, dict[str, str]],
) -> Iterator[Rule]:
    """Seats for each (platform, group).

    `columns` are those of the platform, the attribute and the value; with no first, the rows hold
    for every platform. `values` has each attribute's values, by key.
    """
    attributes = Names(values).known
    for stars, limits, where, which, value in _limit_rows(sheet, columns, LOWER):
        places = _each(where, platforms, "platform", UNLISTED) if columns[0] else platforms
        if not (attribute := which.among(attributes, "attribute", "Give it a column.")):
            continue
        remedy = "Nobody has it, so correct it or delete the row."
        held = _each(value, values[attribute], "value", remedy)
        for platform in places:
            size = capacity.get(platform, (0, None))[1]
            seats = [(side, cell, _seats(cell, side, platform, size)) for side, cell in limits]
            for v in held:
                yield stars, sheet, (platform, f"{attribute}: {v}"), seats


def _seats(cell: Cell, side: int, platform: str, size: int | None) -> int | None:
    """A count, or a share of the `size`, of which a minimum rounds up and a maximum down."""
    if "%" not in cell.text and not 0 < (number(cell.text) or 0) < 1:
        return None if side and cell.key in NO_LIMIT else cell.seats()
    if size is None:
        cell.reject(f"{platform!r} has no capacity to share. Give it one.")
    # A spreadsheet stores a third as 0.333333333333, and a third of 3 seats must still be 1.
    share = cell.share() or Fraction()
    simple = share.limit_denominator(1000)
    seats = (simple if abs(simple - share) < 1e-10 else share) * (size or 0)
    return floor(seats) if side else ceil(seats)


def read_promises(
    sheet: Sheet, ids: Column, rankings: Mapping[str, list[list[str]]]
) -> Iterator[Rule]:
    """Odds for each (item, top k) or (item, set of platforms)."""
    top, named = sheet.take("Top", ["top( k| choices)?|k|rank"]), sheet.take("Project", PLATFORM)
    if not (top or named):
        raise sheet.ask("Top", sheet.unused())
    items = Names(rankings).known
    for stars, limits, who, tiers, places in _limit_rows(sheet, [ids, top, named], CHANCE):
        if bool(tiers.text) == bool(places.text):
            who.reject("say either how many top choices count, or which platforms.")
            continue
        if (wish := tiers.text and tiers.seats()) == 0:
            tiers.reject("choices count from 1. Write 1 for the first choice.")
        odds = [(side, cell, float(cell.share() or 0)) for side, cell in limits]
        for item in _each(who, items, "id", "Correct it, or delete the row."):
            # A star promises nothing to somebody who chose nothing.
            covered = who.text != "*" or rankings[item]
            if covered and places.text:
                chosen = Names(chain(*rankings[item])).known
                remedy = f"Name only what {item!r} chose."
                wish = frozenset(part.among(chosen, "choice", remedy) for part in places.parts())
            yield stars, sheet, (item, wish), odds if covered else []


def _each(cell: Cell, names: dict[str, str], kind: str, remedy: str) -> list[str]:
    if cell.text == "*":
        return list(names.values())
    return [name] if (name := cell.among(names, kind, remedy)) else []


def _limit_rows(sheet: Sheet, columns: Iterable[Column | None], lower: list[str]) -> list[tuple]:
    """Each row's stars, the (side, cell) of its limits, and its `columns`. Fewest stars first."""
    limits = sheet.take("Min", lower), sheet.take("Max", UPPER)
    for column in sheet.unused():
        if column.title and any(map(number, column.answers)):
            column.head.reject(
                "these numbers would be ignored. Head them Min or Max, or delete them."
            )
    # A panel's quotas are mostly computed, so there even an empty cell may be a failed sum.
    unsure = NOTHING if sheet.role == "panel" else {"n/a", "na", "nan", "null"}
    for cell in [cell for cell in chain(*filter(None, limits)) if cell.key in unsure][:1]:
        cell.warn(f"{cell.text!r} was read as no limit, here and in any other row.")
    rows = []
    for *row, least, most in sheet.rows(*columns, *limits):
        given = [(side, cell) for side, cell in enumerate([least, most]) if cell.key not in NOTHING]
        if not given:
            row[0].reject("the row sets no limit. Fill in Min or Max, or delete the row.")
        rows.append((sum(cell.text == "*" for cell in row), given, *row))
    return sorted(rows, key=itemgetter(0))


def settle(rules: Iterable[Rule]) -> dict:
    """One [lower, upper] for each subject. A row that names it overrides a row with a star."""
    limits, winners = defaultdict[Any, list](lambda: [None, None]), dict[Any, Any]()
    for written, (stars, sheet, subject, sides) in enumerate(rules, 1):
        files.within(files.MOST_EDGES, written, "quotas or promises", sheet)
        for side, cell, value in sides:
            fewest, row, limit = winners.setdefault((subject, side), (stars, cell.row, value))
            if stars == fewest and value != limit:
                cell.reject(f"row {row} sets this limit differently. Keep one.")
            limits[subject][side] = limit
            lower, upper = limits[subject]
            if row == cell.row and upper is not None and (lower or 0) > upper:
                cell.reject(
                    f"for {subject[0]!r} the minimum comes to {lower:g}, above the maximum of "
                    f"{upper:g}. Loosen one of them."
                )
    return limits
