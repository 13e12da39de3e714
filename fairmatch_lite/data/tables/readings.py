"""The ways in which a table could be read as ranked columns, as long rows, or as a grid.

Each function gives its readings with the likeliest first. The cells suggest a reading, and it is
sure if the headers or the platforms table confirm it.
"""

import re
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise, product

from . import clues
from .cells import TIME, key, number, ordinal, words, worth
from .keywords import Told
from .names import Names, all_ranked, packing
from .sheets import ITEM, PLATFORM, Column, Columns, Sheet, by_row, distinct, fits, matches

RANK, SCORE = "rank(ing)?|choice( number)?|order|tier", "score|rating|points|utility"
EITHER = "preference|priority|value|bid"
OF_THE_FORM = [*ITEM, "timestamp|date|(start|completion) time"]


@dataclass(frozen=True)
class Layout:
    """One reading. Its `kind` is the keyword that names it: "ranked", "grid" or "long"."""

    kind: str
    columns: Columns
    sure: bool = False
    ids: Columns = field(default_factory=list)

    @property
    def answers(self) -> Columns:
        """The columns that say how much somebody wants a platform."""
        return self.columns[-1:] if self.kind == "long" else self.columns


def as_ranked(sheet: Sheet, free: Columns, told: Told, platforms: Names) -> list[Layout]:
    """Columns whose cells name platforms."""
    _, labels = clues.headings(free, Names())
    unnamed = [c for c in free if not platforms.find(labels[c])]
    worded = [c for c in free if not c.numeric and not all(map(ordinal, c.answers))]
    if platforms:
        named = clues.naming(worded, platforms)
        if not named and unnamed == free:  # Under headers that name platforms, numbers are answers.
            named = clues.naming(free, platforms)
        blocks = [named]
    else:
        blocks = list(filter(clues.varied, clues.blocks(worded)))
        blocks += [[c] for c in worded if packing(c.answers) and len(c.answers) > 1]
    found = list(chain(*blocks))

    # "Choice 2" is enough. "2nd studio" or "2" counts only in a family that the cells point to,
    # and "Wunsch 2" only if they name listed platforms.
    said = [c for c in clues.by_number(unnamed) if ordinal(labels[c]) and not told.numbers]
    listed = platforms and not said
    family = [
        column
        for members in clues.families(free)
        if (listed or ordinal(labels[members[0]], loosely=True) is not None)
        and {*members} & {*found}
        and ({*members} & {*worded} or (listed and clues.codes(members)))
        and all(c in worded + found or not c.answers for c in members)
        for column in members
    ]
    counted = said if _counting(said, labels) else []
    if len(family) > len(counted) and _counting(family, labels, listed):
        counted = family
    others = [c for c in worded if c not in counted]
    forename = others and [words(labels[c]) for c in counted] == ["first"] and counted != found
    if forename or (not platforms and _something_else(sheet, counted, labels, free, blocks)):
        counted = []
    more = [c for c in clues.naming(others, platforms) if all(map(platforms.find, c.answers))]
    if counted and not more:
        return [Layout("ranked", counted, True)]

    packed = len(found) == 1 and found[0] in worded and all_ranked(found[0].texts, platforms)
    # With no header, the order can only be from left to right.
    rest = [c for c in free if c.position and c.answers and not sheet.headed]
    if packed or (found[1:] and found == rest and found in blocks):
        return [Layout("ranked", found, True)]

    likely = clues.recurring(worded) if len(sheet.body) > 8 else worded  # as few may not recur
    families = clues.families(likely) if sheet.headed else []
    options = []
    for core in [counted, *filter(clues.varied, filter(clues.related, families)), *blocks]:
        options += [_whole_list(core, likely, platforms), core]
    if not found:
        options += [said, *([c] for c in worded if ordinal(f"{labels[c]} 1"))]  # just "Choice"
        if {*rest} <= {*worded}:
            options.append(rest)
    return [Layout("ranked", columns) for columns in options if columns]


def _counting(columns: Columns, labels: dict[Column, str], any_language: object = False) -> bool:
    """Do their headers count upwards, from 0 or from 1?"""
    places = [ordinal(labels[c], loosely=True) for c in columns]
    return all(
        place == n or (any_language and not place and n in clues.counts(labels[column]))
        for n, (column, place) in enumerate(zip(columns, places, strict=True), 0 not in places)
    )


def _something_else(
    sheet: Sheet, columns: Columns, labels: dict[Column, str], free: Columns, blocks: list[Columns]
) -> bool:
    """Under headers that count, cells may also be ratings of numbered platforms, or teammates."""
    stock, people = clues.stock(columns), clues.stock(sheet.unused(free))
    rival = any(len(block) > 1 and set(block).isdisjoint(columns) for block in blocks)
    return (
        (all(labels[c].isdecimal() for c in columns) and len(stock) <= 2 * len(columns))
        or (len(sheet.body) > 4 and not clues.varied(columns))
        or any(c.answers and all(map(ordinal, c.answers)) for c in columns)
        or (rival and 2 * len(people & stock) > len(stock))
    )


def _whole_list(core: Columns, likely: Columns, platforms: Names) -> Columns:
    """With the `likely` columns that hold further choices, if only of unlisted platforms."""
    near = clues.naming(likely, platforms or Names(clues.stock(core)))
    if set(near).isdisjoint(core):
        return core
    first, last = near[0], near[-1]
    if not first.title:  # The choices stand together, and then the rows end one by one.
        first = next((a for a, b in pairwise(near) if b.position == a.position + 1), first)
        return [c for c in likely if not (c < first or (c > last and all(c.texts)))]
    if ordinal(core[0].title):  # Nothing comes before a 1st choice.
        first = core[0]
    more = [c for c in likely if not (c < first or c > last) and clues.further_choice(c, core)]
    return sorted(core + more) if core == sorted(core) else core + more


def as_codes(free: Columns, grid: Columns) -> list[Layout]:
    """Numbers that nobody repeats may be platforms, unless they are the ranks of the `grid`."""
    rows = by_row(grid)
    if any(c.title for c in grid) and clues.rankings(rows):
        return []
    blocks = clues.families([c for c in free if c.numeric])
    if len(rows) > 8:  # Fewer people may avoid repeats by chance.
        blocks.append(grid)
    blocks = [sorted({*block} - clues.off_scale(block)) if block[2:] else block for block in blocks]
    return [Layout("ranked", block) for block in blocks if clues.codes(block)]


def as_long(
    sheet: Sheet, free: Columns, ids: Columns, told: Told, platforms: Names
) -> list[Layout]:
    """A row for each choice: people come again, platforms come again, but no pair does."""
    order = [SCORE, RANK, EITHER] if told.numbers == "scores" else [RANK, SCORE, EITHER]
    headed, values = matches(free, PLATFORM), matches(free, order)
    others = [c for c in free if c not in values]
    named = clues.naming(others, platforms)
    what = [c for c in headed if c in named] or [c for c in named if not c.numeric] or headed

    if not ids and sheet.headed:  # Ids may stand left of the header.
        ids = [c for c in sheet.unused()[:1] if not c.title and not c.numeric]
    counter = ids and ids[0].numeric and words(ids[0].title) == "id"
    many = []
    if crowded := 0 < distinct(*ids) <= 0.75:
        many = ids[:1]
    elif not ids or (what and counter and told.item is None):
        many = [c for c in others[:12] if distinct(c) <= 0.75 and all(c.texts)]
    options = []
    for who, which in product(many, what or (others[:12] if crowded else many)):
        if distinct(who, which) < 0.95:
            continue
        # An answer describes neither the person alone nor the platform alone.
        varying = [c for c in free if distinct(who, c) > distinct(who)]
        varying = [c for c in varying if distinct(which, c) > distinct(which)]
        answers = [c for c in varying if len(c.answers) < 8 or any(map(number, c.answers))]
        columns = [which, *(values or answers)[-1:]]
        # If other columns are like its own, the table is wide.
        blocks = clues.blocks([which, *varying])
        wide = any({*block} & {*columns} and {*block} - {*columns} for block in blocks)
        if values or not wide:
            options.append(Layout("long", columns, ids=[who]))
    options.sort(key=_weakness)
    if len(what) == len(values) == 1 and (crowded or (headed == what and not options)):
        options.insert(0, Layout("long", what + values, True, ids or sheet.columns[:1]))
    return options


def _weakness(long: Layout) -> tuple:
    """A person's rows stand together, and have few answers. A time is no id."""
    who, value = long.ids[0], long.columns[-1]
    scattered = len([*groupby(who.texts)]) / len(who.answers)
    return -len(long.columns), len(value.answers), scattered, bool(re.search(TIME, who.texts[0]))


def as_grid(sheet: Sheet, free: Columns, told: Told, platforms: Names) -> list[Layout]:
    """Blocks of columns on one scale, each column headed by a platform."""
    question, option = clues.headings(free, platforms)
    named = [c for c in free if platforms.find(option[c])]
    titles = set(sheet.titles) - {""}
    others = [
        c
        for c in free
        if c not in named
        and not fits(option[c], OF_THE_FORM)
        and c.title.rpartition(" - ")[0] not in titles  # Moodle's "Kiln - Text"
    ]
    rated = [c for c in others if any(worth(text) is not None for text in c.answers)]
    worded = clues.blocks([c for c in named + others if c not in rated])
    strays = {c for c in clues.off_scale(sorted(named + rated)) if not question[c]}
    block = named or [c for c in rated if c not in strays]
    differ = len({key(option[c]) for c in block}) == len(block)
    asked = {question[c] for c in block}

    if named and differ:
        beside = {*rated, *(c for part in worded if set(part) & set(named) for c in part)}
        alike = [c for c in beside - strays - set(named) if question[c] in asked]
        # "Option 1" may be platform 1, or the first of somebody's choices.
        unclear = any(question[c] and "[" not in c.title and number(option[c]) for c in named)
        # Questions about the person mostly come before the grid.
        within = [c for c in alike if c > named[0] or question[c]]
        sure = not (alike or unclear)
        return [Layout("grid", sorted(named + more), sure) for more in (within, [], alike)]

    counts = not told.numbers and any((number(text) or 0) > 1 for text in clues.stock(block))
    alone = counts and len(block) == 1 and any(c.answers for c in others if c not in block)
    doubt = strays or alone or len(asked) > 1 or any(len(part) > len(block) for part in worded)
    confirmed = (len(block) > 1 and "" not in asked) or (sheet.headed and not doubt)
    if block and differ and confirmed and not platforms:
        return [Layout("grid", block, True)]
    # Each question is a grid of its own, and one that is named goes first.
    parts = [part for scale in (block, *worded) for part in clues.grouped(scale, question.get)]
    parts.sort(key=lambda part: (not question[part[0]], -len(part)))
    return [Layout("grid", columns) for columns in (*parts, block, block and rated) if columns[1:]]
