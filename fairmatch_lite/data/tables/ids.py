"""Whom each row is about, in the choices and in the tables that refer to them."""

import re
from typing import Any

from ...display import listing
from ...errors import InputError
from . import clues, files
from .cells import CONFIRM, NOBODY, TIME, Question, number, quoted, words
from .keywords import Told
from .readings import Layout
from .sheets import ITEM, Column, Columns, Sheet, by_row, distinct, exactly, matches

UNDER_A_GRID = {"capacity", "seats", "places", "spots", "slots", "maximum", "sum", "average"}
CODE = r"[\d@]"


def headed_ids(sheet: Sheet) -> Columns:
    """The column whose header promises ids, unless it is empty or always says "anonymous"."""
    return matches([c for c in sheet.unused() if {*c.answers} != {"anonymous"}], ITEM)[:1]


def _promising(sheet: Sheet, layout: Layout) -> dict[Column, Any]:
    """The columns whose cells mostly differ, and how much each looks like ids."""
    promise = {}
    for column in sheet.unused(layout.columns):
        title, text = words(column.title), next(iter(column.answers))
        # Numbers with no header are only row numbers, except down the side of a grid.
        counted = not title and sheet.headed and column.numeric
        if re.search(TIME, text) or (counted and (layout.kind != "grid" or text == "0")):
            continue
        if layout.kind == "long" or distinct(column) > 0.7:
            said = bool(re.search(r"(id|name)\b", title)) or not (title or counted)
            full = column.texts.count("") < 0.2 * len(sheet.body)
            promise[column] = full, "@" in text, said, bool(title) and number(text) is None
    return promise


def likely_ids(sheet: Sheet, layout: Layout) -> Column:
    """The column that looks most like ids. Repeats are judged later."""
    if not (promise := _promising(sheet, layout)):
        _check_rounds(sheet, layout, sorted(sheet.unused(layout.columns), key=distinct)[-1:])
        raise Question(f"{sheet}: no column holds ids. Number the rows?", {"item": []})
    best = max(promise, key=promise.__getitem__)
    if (len(promise) > 1 and best.title) or best > max(layout.columns):
        best.head.warn(f"taken as the ids. {CONFIRM} item=.")
    return best


def check_ids(sheet: Sheet, layout: Layout, told: Told) -> None:
    files.within(files.MOST_ITEMS, len({cell.text for cell in sheet.ids}), "items", sheet)
    summary = NOBODY | (UNDER_A_GRID if layout.kind == "grid" else set())
    rows = zip(sheet.body, sheet.ids, by_row(layout.columns), strict=True)
    if nobody := {
        n: who.text for (n, _), who, row in rows if who.key in summary or not (who.text or any(row))
    }:
        message = f"{sheet}, row {listing(nobody)}: {quoted(nobody.values())} is nobody."
        raise Question(message, told.skipping(list(nobody)))
    _check_rounds(sheet, layout, sheet.id_columns)
    if layout.kind != "long":
        _ask_about_repeats(sheet, layout, told)
    for cell in sheet.ids:
        cell.name("id")


def _check_rounds(sheet: Sheet, layout: Layout, ids: Columns) -> None:
    """People who come again for each day or term are in several lotteries, not in one.

    In long rows, it is their platforms or their ranks that come again.
    """
    keys = [[*ids, column] for column in layout.columns] if layout.kind == "long" else [ids]
    for who in keys:
        if not 0 < (share := distinct(*who)) <= 0.75:
            continue
        for column in sheet.unused(layout.columns):
            # A title tells repeated ranks apart too, but it has as many values as the platforms.
            rounds = len(column.answers)
            few = who is keys[0] or (
                rounds < len(layout.columns[0].answers) and rounds * share < 1.1
            )
            if few and distinct(column) <= 0.5 and distinct(*who, column) > 0.95:
                raise InputError(
                    f"{column.head}: this looks like one lottery for each {column.title!r}. "
                    "Load the file into a pandas frame, with dtype=str, and read each part: "
                    f"[fm.read_tables(part) for _, part in frame.groupby({column.title!r})]. "
                    "If these are different people, name all the columns of their ids in item=."
                )


def _ask_about_repeats(sheet: Sheet, layout: Layout, told: Told) -> None:
    """An id that comes again is a namesake's, unless it is clearly somebody's second answer."""
    ids, own = sheet.ids, sheet.id_columns
    last = {cell.key: n for n, cell in enumerate(ids) if cell.text}
    if not (again := [n for n, cell in enumerate(ids) if last.get(cell.key) != n]):
        return
    spare = sheet.unused(layout.columns)
    others = [c for c in spare if not re.search(TIME, c.texts[0])]
    # A number or an address tells namesakes apart best. Failing that, two columns together may.
    coded = [c for c in _promising(sheet, layout) if re.search(CODE, c.texts[0])]
    options = [[c] for c in coded] + [[*own, c] for c in others]
    keep = next((columns for columns in options if distinct(*columns) == 1), [])
    answers = [{"item": sheet.spell(keep)}, told.skipping([sheet.body[n][0] for n in again])]
    cell = ids[again[-1]]
    if cell.text:
        message = (
            f"{ids[last[cell.key]]}: {cell.text!r} is also in row {cell.row}. Is that another "
            "person, or an earlier answer to leave out?"
        )
        agreeing = " ".join(c.texts[0] for c in own + coded if distinct(*own, c) == distinct(*own))
        copied = layout.columns[4:] and distinct(*own, *layout.columns) == distinct(*own)
        resent = (copied or spare != others) and (not keep or re.search(CODE, agreeing))
        leave_out = resent or "@" in agreeing
    else:  # The last row of a grid may hold its totals.
        message = f"{cell}: the id is missing."
        leave_out = layout.kind == "grid" and again == [len(ids) - 1]
    raise Question(message, *(answers[::-1] if leave_out else answers))


def id_column(sheet: Sheet, form: Sheet) -> Column:
    """The column of another table that holds the ids of the choices."""
    known = {cell.key for cell in form.ids}
    patterns = [exactly(column.title)[0] for column in form.id_columns] + ITEM
    headed = matches(sheet, patterns)
    # A column of numbers may match by chance.
    likely = [c for c in sheet.unused() if c in headed or not (headed and c.numeric)]
    return sheet.need("Student", patterns, clues.overlap(likely, known))


def _identify_like(roster: Sheet, form: Sheet) -> None:
    """Gives the class list the same kind of ids as the choices."""
    joined = [column.title for column in form.id_columns]
    if len(joined) > 1 and all(map(roster.called, joined)):
        return roster.identify(roster.locate(joined, "item"))
    listed = clues.stock(roster)
    others = [c for c in form.unused() if distinct(c) >= 0.5 and listed >= {*c.answers}]
    if others and listed.isdisjoint(cell.key for cell in form.ids):
        raise Question(f"{roster} has other ids.", {"item": form.spell(others[:1])})
    roster.identify([id_column(roster, form)])


def everybody(form: Sheet, roster: Sheet | None) -> dict[str, str]:
    """Each id by its key. A class list spells them best, and may hold people who sent no form."""
    people: dict[str, str] = {}
    if roster:
        _identify_like(roster, form)
    for cell in (roster or form).ids:
        if not roster or cell.subject("id"):
            people.setdefault(cell.key, cell.text)
    for cell in form.ids:
        if roster and cell.text:
            cell.among(people, "id", f"Correct it, add it to {roster}, or skip= its row.")
    return people
