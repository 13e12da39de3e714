"""Choices that no real class would give, and so readings that must be wrong."""

import re
from collections import defaultdict
from math import log2

from ...errors import InputError, suggestion
from . import clues
from .cells import UNLISTED, YES_OR_NO, Pick, Question, key, near, ordinal, quoted, words
from .keywords import Told
from .names import SEPARATORS, Names
from .readings import Layout
from .sheets import Sheet, distinct

NO_NAME = r"none|nan|null|n/a|-1?|no ?(\w+ )?(pref\w*|choice)"


def check(picks: list[Pick], layout: Layout, listed: Names, told: Told) -> None:
    """Asks about fillers and unlisted platforms. With no table of platforms, `listed` is empty."""
    cells = {cell.text: cell for _, cell, _ in reversed(picks)}
    unknown = {text: 0 for text in sorted(cells) if text and not listed.find(text)}
    doubtful = [text for text in unknown if key(text) not in told.meanings]
    blank = [text for text in doubtful if re.fullmatch(NO_NAME, key(text))]
    # A form has one filler, so several unlisted names that come last are rather platforms.
    in_order = layout.kind == "ranked" and (not listed or len(unknown) == 1)
    fillers = _fillers(picks, blank, in_order)
    meant = {  # A misspelling becomes its platform, and a filler None.
        text: name and listed.known[name]
        for text in doubtful
        if (name := near(key(text).lstrip("0"), listed.known, 0.75))
        or text in fillers
        or (listed and text in blank)
    }
    if meant and not listed:
        raise Question(
            f"{cells[min(meant)]}: does {quoted(meant)} mean no choice, or is it a platform?",
            {"read_as": meant},
            {"read_as": {text: text for text in meant}},
        )
    # A few unknown platforms are kept, with no seats. Many are left to be reported as errors.
    if meant or 0 < sum(cell.text in unknown for _, cell, _ in picks) <= len(picks) / 2:
        raise Question(
            f"{cells[min(unknown)]}: unknown platform {quoted(unknown)}."
            f"{suggestion(min(unknown), listed.known.values())} {UNLISTED}",
            {"read_as": meant} if meant else {"capacity": told.capacity | unknown},
            {"read_as": dict.fromkeys(unknown)},
        )
    for text in blank:
        cells[text].warn(
            f"{text!r} was taken as a platform. If it is no choice, pass read_as={ {text: None} }."
        )
    # A few people may miss each other by chance, unless the reading is a guess or one cell may
    # hide a whole list.
    plain = layout.columns[1:] or told.packed or ordinal(layout.columns[0].title)
    if plain:
        guessed = layout.columns[0].sheet.problems.asked
        private = len(cells) == len(picks) > (8 if guessed else 40)
    else:
        private = len(cells) >= 0.9 * len(picks) > 3
    shuffled = len({frozenset(words(text).split()) for text in cells}) < 0.5 * len(cells) - 1
    if not listed and layout.kind != "grid" and (private or (shuffled and told.packed != "name")):
        raise InputError(
            f"{cells[min(unknown)]}: read like this, people hardly share a platform. They are "
            f"{quoted(unknown, 1)}. If the columns are right, name the platforms in platforms=, "
            "and put a semicolon between any two in one cell."
        )


def _fillers(picks: list[Pick], blank: list[str], in_order: bool) -> set[str]:
    """The texts that only ever fill the end of a list, and are `blank` or too many for chance."""
    lists = defaultdict(list)
    for who, cell, _ in picks:
        lists[who.text].append(cell.text)
    # The surprise, in bits. A real platform may come last for a few, or for all, but
    # is seldom given twice.
    ends, early = defaultdict[str, float](float), set[str]()
    in_order &= len({texts[-1] for texts in lists.values()}) > 1
    for *others, last in lists.values():
        real = {*others} - {last}
        surprise = 9 if last in others else in_order * log2(len(others) + 1)
        ends[last] += surprise if real else 0
        early |= real
    return {text for text in ends if ends[text] >= 12 or text in blank} - early


def check_guess(sheet: Sheet, layout: Layout, picks: list[Pick], told: Told) -> None:
    """The test of every guess: people must look like people, and platforms like shared options."""
    pairs = {(who.text, cell.key) for who, cell, _ in picks}
    people, platforms = {who for who, _ in pairs}, {platform for _, platform in pairs}
    ids, first = sheet.id_columns, min(layout.columns)
    about = [c for c in sheet if c in ids or (c < first and len(c.answers) > 0.9 * len(c.texts))]
    names = {*re.split(f"[{SEPARATORS}]", ";".join(clues.stock(c for c in about if not c.numeric)))}
    ranked = layout.columns * (layout.kind == "ranked")
    places = list(filter(None, (ordinal(column.title) for column in ranked)))
    bare = told.header.get("choices") == [] and all(map(str.isdecimal, platforms))
    for reason, holds in {
        "people choose people": 3 * len(names & platforms) > min(len(people), len(platforms)),
        "neither people nor platforms have names": bare
        and names == {""}
        and (layout.kind == "grid" or sheet.turned or not ids),
        "the numbers may be ranks (grid=) as well as platforms (ranked=)": bare
        and layout.kind == "grid"
        and clues.varied(layout.columns, 0.97),
        "answers are taken for platforms": ranked
        and (platforms <= YES_OR_NO or all(map(ordinal, platforms))),
        "several rankings are joined": told.kind and len({*places}) < len(places),
        "people repeat their choices": told.kind and len(pairs) < 0.85 * len(picks),
        "there are too few platforms": told.kind and len(platforms) < max(2, len(ranked)),
        "most people choose nothing": 2 * len(people) < distinct(*ids) * len(sheet.body),
    }.items():
        if holds:
            raise InputError(
                f"{sheet}: no guess is safe, because in the likeliest reading {reason}. "
                "Tidy the table, or say how to read it: help(fm.read_tables) lists the keywords."
            )
