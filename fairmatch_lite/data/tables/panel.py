"""A citizens' panel, from a pool and its quotas as sortition software saves them."""

from itertools import chain

from ..._plumbing import checks
from ...errors import InputError, warn
from ...instance import Instance
from . import bounds, clues
from .attributes import find_attributes, read_groups
from .cells import Cell, Problems, quoted, words
from .opening import Source, open_sheet
from .sheets import ITEM, Columns, Sheet, distinct, exactly, fits, mark, matches

PANEL = "panel"


def read_panel(
    pool: Source, quotas: Source, *, size: int, item: str | None = None, encoding: str | None = None
) -> Instance:
    """One platform, "panel", with exactly `size` seats, which everybody in the pool wants.

    Args:
        pool: a row for each person, with a column for each attribute that the quotas name.
        quotas: a row for each value of each attribute, with its Min and Max. The first two
            columns may have any headers, such as feature,value or category,feature.
        item: the column of ids. By default one whose header says so, or else the people are
            numbered "1", "2", "3", …
        encoding: that of text files which are not Unicode. The default is Windows-1252.
    """
    size, problems = checks.whole(size, "size"), Problems()
    limits = open_sheet(quotas, "quotas", bounds.LOWER, encoding, problems)
    limits.role = "panel"
    named = chain(*map(exactly, clues.stock(limits)))
    sheet = open_sheet(pool, "pool", [*named, *ITEM], encoding, problems)
    titles = set(map(words, sheet.titles))
    fit = {c: len(titles & set(map(words, c.answers))) for c in limits.unused()}
    if not any(fit.values()):
        raise InputError(
            f"{limits} names no column of {sheet}, which has {quoted(sheet.titles)}. "
            "Give the pool first, and head its columns as the quotas name them."
        )
    kind = limits.need("Attribute", bounds.ATTRIBUTE, fit)
    attributes = find_attributes(filter(None, kind.texts), [sheet], "quotas")
    problems.raise_any()
    beside = [c for c in limits.unused() if not fits(c.title, bounds.LOWER + bounds.UPPER)]
    held = clues.stock(attributes.values())
    value = limits.need("Value", ["value|name|feature"], clues.overlap(beside, held))
    # The Sortition Foundation's bounds on how far to loosen the quotas are no quotas themselves.
    mark(matches(limits, ["(min|max) flex"]), "ignored")

    sheet.identify(_id_columns(sheet, item))
    first: dict[str, Cell] = {}
    for cell in sheet.ids:
        if cell.subject("id") and (earlier := first.setdefault(cell.key, cell)) is not cell:
            cell.reject(
                f"{cell.text!r} is also in row {earlier.row}. "
                "Keep one row, or name other ids with item=."
            )
    everybody = {person: cell.text for person, cell in first.items()}
    groups, values = read_groups(attributes, everybody)
    for name, column in attributes.items():
        listed = {
            v.key: v.text for k, v in limits.rows(kind, value) if words(k.text) == words(name)
        }
        if not listed.pop("*", None):
            for part in chain(*map(Cell.parts, column)):
                part.among(listed, name, f"Correct it, or give it a row in {limits}.")
        values[name] = listed | values[name]
    capacity = {PANEL: (size, size)}
    bounded = bounds.read_quotas(limits, [None, kind, value], {PANEL: PANEL}, capacity, values)
    present, kept = set(chain(*groups.values())), {}
    for (_, group), seats in bounds.settle(bounded).items():
        if group in present:
            kept[PANEL, group] = seats
        elif seats[0]:
            problems.add(limits, f"nobody in the pool has {group!r}. Lower its minimum to 0.")
    sheet.check_headed()
    limits.check_headed()
    problems.raise_any()
    for message in problems.warnings:
        warn(message)
    return Instance(dict.fromkeys(everybody.values(), [PANEL]), groups, capacity, kept)


def _id_columns(sheet: Sheet, item: str | None) -> Columns:
    if item is not None:
        return sheet.locate(checks.names_in(item, "item"), "item")
    free = [column for column in sheet if not column.use]
    # An id that many share, such as a household's, is no person's.
    said = [column for column in matches(free, [r"(.* )?id"]) if distinct(column) > 0.9]
    return (said or matches(free, ITEM))[:1]
