"""Deciding how to read the choices: as told, in the one way that is sure, or else by asking."""

from . import clues
from .cells import CONFIRM, Question, ordinal, quoted
from .ids import headed_ids, likely_ids
from .keywords import Told
from .names import Names, packing
from .readings import Layout, as_codes, as_grid, as_long, as_ranked
from .sheets import PLATFORM, Columns, Sheet, by_row, distinct, fits


def decide(sheet: Sheet, told: Told, platforms: Names) -> Layout:
    """The layout. The sheet gets its ids."""
    ids = headed_ids(sheet) if told.item is None else sheet.locate(told.item, "item")
    if told.kind:
        layout = Layout(told.kind, sheet.locate(told.chosen, told.kind))
    else:
        layout = _guess(sheet, ids, told, platforms)
        _tell_doubts(sheet, layout, platforms)
    if told.item is None and (not ids or ids[0] in layout.columns):
        ids = [likely_ids(sheet, layout)]
    sheet.identify(ids)
    return layout


def _guess(sheet: Sheet, ids: Columns, told: Told, platforms: Names) -> Layout:
    free = [c for c in sheet if (c.title or not sheet.headed) and not c.use and c not in ids]
    ranked = as_ranked(sheet, free, told, platforms)
    if ranked and ranked[0].sure:
        return ranked[0]
    long = as_long(sheet, free, ids, told, platforms)
    grids = as_grid(sheet, free, told, platforms)
    crowded = 0 < distinct(*ids or sheet.unused()[:1]) <= 0.75
    if long and long[0].sure:  # With one row each, Course and Score may only describe people.
        own = set(long[0].columns)
        blocks = any(len({*grid.columns} - own) > 1 for grid in grids)
        named = any(not c.numeric for rival in ranked for c in {*rival.columns} - own)
        if crowded or not (blocks or named):
            return long[0]
    grid, sure = (grids[0].columns, grids[0].sure) if grids else ([], False)
    if told.transposed is None and told.item is None and not (platforms and sure):
        _ask_if_transposed(sheet, ids, grid, platforms)
    # With no header, the first column goes with the others only if it cannot be the ids.
    side = [c for c in sheet.columns[:1] if not c.title and distinct(c) == 1]
    coded = [] if told.numbers else as_codes([c for c in free if c not in side], grid)
    lists = any(len(rival.columns) > 1 or not told.numbers for rival in ranked)
    doubt = not platforms and (lists or (crowded and long))
    if sure and not (doubt or any(rival.columns[0] in grid for rival in coded)):
        return grids[0]

    # One column of platforms beside people who come again is no list, but a part of long rows.
    taken = [o.columns[:1] for o in long if not (o.sure or packing(o.columns[0].answers))]
    options = [option for option in ranked if option.columns not in taken]
    options += long * crowded + coded + grids + long
    answers = [
        {option.kind: sheet.spell([c for c in option.columns if c not in side])}
        | ({"item": sheet.spell(option.ids)} if option.ids else {})
        for option in options
    ]
    raise Question(
        f"{sheet}: which columns hold the choices, as ranked=, grid= or long=?",
        *{str(answer): answer for answer in answers}.values(),
    )


def _tell_doubts(sheet: Sheet, layout: Layout, platforms: Names) -> None:
    """What may still be wrong with a reading that the user did not name."""
    grid = f"grid={sheet.spell(layout.columns)}"
    permuted = clues.rankings(by_row(layout.columns))
    if layout.kind == "ranked" and permuted and len(sheet.body) > 1:
        sheet.warn(
            f'the numbers were taken as platforms. If they are ranks, pass {grid}, numbers="ranks".'
        )
    # Nothing in its cells tells another question on the same scale from a platform.
    asked = set(clues.headings(layout.columns, Names())[0].values())
    if layout.kind == "grid" and not platforms and (len(asked) > 1 or not (permuted or any(asked))):
        taken = quoted(column.title for column in layout.columns)
        sheet.warn(f"{taken} were taken as platforms. {CONFIRM} {grid}.")


def _ask_if_transposed(sheet: Sheet, ids: Columns, grid: Columns, platforms: Names) -> None:
    first = next((c for c in sheet.unused() if c.title or not c.numeric), sheet.columns[0])
    answers = first.answers
    if len(answers) >= max(2, 0.9 * len(sheet.body)) and (
        (fits(first.title, PLATFORM) and not ids)
        or (2 * len(answers.keys() & platforms.known) > len(answers) and not first.numeric)
        or all(map(ordinal, answers))
        or (
            len(grid) > 1
            and len(answers) > 2
            and clues.rankings(column.texts for column in grid)
            and not clues.rankings(by_row(grid))
        )
    ):
        message = f"{sheet}: is there a column for each person (transposed=)?"
        raise Question(message, {"transposed": True}, {"transposed": False})
