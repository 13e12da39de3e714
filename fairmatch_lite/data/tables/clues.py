"""What the cells and headers of some columns have in common. Nothing here decides or asks."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from statistics import mean, median_low

import networkx as nx

from .cells import NOTHING, ORDINALS, key, ordinal, words, worth
from .names import Names
from .sheets import Column, Columns, by_row, fits, matches

OF_A_PERSON = ["(.* )?(age|year|grade|semester|c?gpa|mark|average|total|sum|rank|id)"]
HAN = str.maketrans("一二三四五六七八九", "123456789")
COUNT = rf"\d+(st|nd|rd|th|[a-zè]{{1,3}}\b)?|{'|'.join(ORDINALS)}"  # as in 2nd, 2e and 2ème
VETO = [r".*\b(conflicts?|coi|veto(es)?|avoid|exclu\w+|(not|t) (want|like|wish))\b.*"]


def naming(columns: Columns, platforms: Names) -> Columns:
    """The columns in which most answers name platforms."""
    if not platforms:
        return []
    return [
        c
        for c in columns
        if c.answers
        and sum(n if platforms.within(text) else -n for text, n in c.answers.most_common(50)) >= 0
    ]


def grouped(columns: Columns, by: Callable) -> list[Columns]:
    """The sets of two or more columns on which `by` agrees, the largest first."""
    parts = defaultdict(list)
    for column in columns:
        parts[by(column)].append(column)
    return sorted((part for part in parts.values() if len(part) > 1), key=len, reverse=True)


def blocks(columns: Columns) -> list[Columns]:
    """Sets of columns that draw their answers from one stock."""
    holders = Counter(text for column in columns for text in column.answers)
    joined = nx.utils.UnionFind()
    for column in columns:
        shared = [text for text in column.answers if holders[text] > 1]
        if 3 * sum(column.answers[text] for text in shared) >= column.answers.total():
            joined.union(column, *shared)
    return grouped(sorted(columns), joined.__getitem__)


def recurring(columns: Columns) -> Columns:
    """Those whose answers vary but come again, as choices do, unlike comments or a form's text."""
    holders = Counter(text for column in columns for text in column.answers)
    # A few words over many columns are a scale.
    scales = {c for block in blocks(columns) if len(stock(block)) < len(block) for c in block}
    return [
        c
        for c in columns
        if c not in scales
        if 1 < len({*c.texts}) < 0.9 * len(c.texts) or any(holders[t] > 1 for t in c.answers)
    ]


def related(columns: Columns) -> bool:
    """Does any answer come in two of them?"""
    return sum(len(column.answers) for column in columns) > len(stock(columns))


def counts(header: str) -> list[int]:
    """The numbers in a header, in any script."""
    return list(map(int, re.findall(r"\d{1,9}", header.translate(HAN))))


def by_number(columns: Columns) -> Columns:
    """In the order in which their headers count."""
    return sorted(columns, key=lambda c: (ordinal(c.title, loosely=True) or 0, counts(c.title)))


def families(columns: Columns) -> list[Columns]:
    """Sets of columns whose headers differ at most in a number."""
    return grouped(by_number(columns), lambda c: re.sub(COUNT, "#", words(c.title).translate(HAN)))


def headings(columns: Columns, platforms: Names) -> tuple[dict[Column, str], dict[Column, str]]:
    """Each header's question and its option. Unless brackets mark it, a question must be shared."""
    question, option = {}, {}
    for column in columns:
        question[column], option[column] = platforms.heading(column.title)
    asked = Counter(filter(None, question.values()))
    for column in columns:
        if asked[question[column]] == 1 and "[" not in column.title:
            question[column], option[column] = "", column.title
    return question, option


def varied(columns: Columns, share: float = 0.75) -> bool:
    """Do a person's answers mostly differ, as choices do and ratings do not?"""
    rows = [[t for t in map(key, row) if t not in NOTHING] for row in by_row(columns)]
    return sum(len(set(row)) for row in rows) >= share * sum(map(len, rows))


def stock(columns: Iterable[Column]) -> set[str]:
    """All their answers."""
    return {text for column in columns for text in column.answers}


def overlap(columns: Columns, texts: set[str]) -> dict[Column, int]:
    """How many of the texts each column holds."""
    return {column: len(texts.intersection(column.answers)) for column in columns}


def codes(columns: Columns) -> bool:
    """Do these numbers stand for platforms? Nobody repeats one, and they outnumber the ranks."""
    held = stock(columns)
    whole = all(map(str.isdecimal, held)) and not held <= {*"23456789"}  # as marks would be
    return whole and len(held) > len(columns) > 1 and varied(columns, 0.97)


def further_choice(column: Column, choices: Columns) -> bool:
    """Or is it a veto, a seat given to a few, or an old result, which repeats a choice?"""
    fresh = [own not in ("", *others) for own, *others in by_row([column, *choices])]
    return not fits(column.title, VETO) and mean(fresh) > 0.75


def rankings(rows: Iterable[Sequence[str]]) -> bool:
    """Do nearly all rows hold exactly 1, 2, 3, … in some order?"""
    held = [sorted(map(float, filter(None, map(worth, row)))) for row in islice(rows, 50)]
    proper = [row == list(range(1, len(row) + 1)) for row in held if row]
    return any(len(row) > 1 for row in held) and sum(proper) >= 0.9 * len(proper)


def off_scale(block: Columns) -> set[Column]:
    """The columns that are off the scale of the others, such as marks beside ranks."""
    values = {
        column: held
        for column in block
        if (held := [float(v) for v in map(worth, column.answers.elements()) if v])
    }
    if len(values) < 2:
        return set()
    top = max(len(block), median_low(map(max, values.values())))
    holders = Counter(value for held in values.values() for value in set(held))
    whole = sum(all(map(float.is_integer, held)) and max(held) > 1 for held in values.values())
    placed = [column for column in values if any(map(ordinal, column.answers))]
    strays = set(matches(block, OF_A_PERSON))
    for column, held in values.items():
        apart = 2 * sum(holders[value] == 1 for value in held) > len(held) > 2
        fractions = 2 * sum(map(float.is_integer, held)) < len(held)
        if (
            (apart and median_low(held) > top)
            or (fractions and 2 * whole >= len(values) and whole > 1)
            or (len(placed) > 1 and column not in placed)
        ):
            strays.add(column)
    # A column on the same scale gives itself away by spoiling what are otherwise rankings.
    rest = [column for column in block if column not in strays]
    if len(rest) > 2 and len(rest[0].texts) > 2 and not rankings(by_row(rest)):
        for end, others in ((rest[0], rest[1:]), (rest[-1], rest[:-1])):
            if all(end.texts) and rankings(by_row(others)):
                return strays | {end}
    return strays
