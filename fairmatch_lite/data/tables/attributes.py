"""People's attributes, from columns beside their choices or in a class list."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

from .cells import Question, spellings, words
from .sheets import Column, Sheet, mark


def find_attributes(wanted: Iterable[str], tables: list[Sheet], keyword: str) -> dict[str, Column]:
    """Each attribute comes from the first table that has it. `keyword` asked for them."""
    found: dict[str, Column] = {}
    for name in dict.fromkeys(wanted):
        if words(name) not in map(words, found):
            having = [sheet for sheet in tables if sheet.called(name)] or tables[:1]
            with tables[0].problems.noting():
                columns = [sheet.locate([name], keyword)[0] for sheet in having]
                mark(columns, "attribute")
                found[name] = columns[0]
    return found


def read_groups(
    attributes: dict[str, Column], people: dict[str, str]
) -> tuple[dict[str, list[str]], dict[str, dict[str, str]]]:
    """Each person's groups, and each attribute's values by key."""
    groups, values = defaultdict[str, list[str]](list), {}
    for name, column in attributes.items():
        rows = [(who, cell) for who, cell in column.by_person() if who.text]
        # In long rows, it is enough to give the value once.
        stated = {who.key: cell for who, cell in reversed(rows) if cell.parts()}
        held = {}
        for who, cell in rows:
            if not (first := stated.get(who.key)):
                raise Question(
                    f'{cell}: the attribute is missing. Give everybody one, if only "not stated".',
                    {"read_as": {name: {cell.text: "not stated"}}},
                )
            if cell.text and cell.key != first.key:
                cell.reject(f"{who.text!r} has {first.text!r} in row {first.row}. Keep one.")
            if first.name("attribute"):
                held[who.key] = first.parts()
        values[name] = spellings(chain(*held.values()))
        for person in held.keys() & people:
            groups[people[person]] += [f"{name}: {values[name][cell.key]}" for cell in held[person]]
    return groups, values
