"""One best guess. Each question is answered in every likely way, and the tables are read again."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from textwrap import shorten
from typing import Any

import pandas as pd

from ...display import count, listing
from ...instance import Instance
from .cells import Keywords, Problems, Question
from .keywords import USES
from .sheets import Sheet

MOST_CELLS = 300_000  # to be read in looking for other readings, where each counts as 3,000 more
# Sheets and columns are searched until some fit. For any other question, if the likeliest answer
# leads nowhere, a less likely one is no best guess: it may read only because it drops something.
SEARCHED = {"choices", *USES, "columns", "ranked", "grid", "long"}


@dataclass
class Attempt:
    """One reading of the tables. `given` holds its keywords, which settle what was asked."""

    given: Keywords
    problems: Problems
    rival: bool = False  # whether it may only stand beside a likelier reading
    sheets: dict[str, Sheet] = field(default_factory=dict)
    instance: Any = None


def best_guess(read: Callable, given: Keywords) -> tuple[Attempt, str]:
    """The best reading, and the message for the user, which is empty if there is no doubt."""
    waiting, failed, cells = [Attempt(given, Problems())], [], 0
    by_sheets: dict[str, list[Attempt]] = defaultdict(list)
    while waiting and cells < MOST_CELLS:
        attempt = waiting.pop()
        asked = attempt.problems.asked
        rivals = by_sheets[str([v for v in attempt.given.values() if isinstance(v, tuple)])]
        # A reading that raises more questions than the best one is far-fetched.
        if rivals[2:] or (len(asked) > len(rivals[0].problems.asked) if rivals else attempt.rival):
            continue
        try:
            with attempt.problems.noting():
                attempt.instance = read(attempt)
        except Question as question:
            if question.answers and str(question) not in asked:
                waiting += [
                    Attempt(
                        _merged(attempt.given, answer),
                        Problems(asked | {str(question): answer}),
                        rival=answer != question.answers[0] and SEARCHED.isdisjoint(answer),
                    )
                    for answer in reversed(question.answers)
                ]
                continue
            attempt.problems.add("", str(question))
        cells += 3000 + sum(len(s.body) * len(s.columns) for s in attempt.sheets.values())
        if not attempt.instance:
            failed.append(attempt)
        elif all(attempt.instance != rival.instance for rival in rivals):
            rivals.append(attempt)

    good = list(chain(*sorted(filter(None, by_sheets.values()), key=_weakness)))
    best = (good or failed)[0]
    lines = [best.problems.report()]
    for label, attempt in zip(("Best guess", "Or", "Or"), good, strict=False):
        lines += [f"{label}: {_result(attempt.instance)}", _call(attempt.given)]
    return best, "\n".join(lines) if best.problems.asked or not good else ""


def _weakness(readings: list[Attempt]) -> tuple:
    """The sheet of choices has an order in it, raises few questions, and has many tiers."""
    tiers = list(map(len, readings[0].instance.preferences.values()))
    return max(tiers) < 2, len(readings[0].problems.asked), -sum(tiers)


def _merged(old: Any, new: Any) -> Any:
    """An answer adds to the dicts that were given before."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return {**old, **{name: _merged(old.get(name), new[name]) for name in new}}
    return new


def _result(instance: Instance) -> str:
    """What a reading comes to, so that the user can tell whether it is right."""
    item = max(instance.items[:9], key=lambda item: len(instance.preferences[item]))
    sizes = f"{count(len(instance.items), 'item')}, {count(len(instance.platforms), 'platform')}"
    return f"{sizes}. {ranking(instance, item)}"


def ranking(instance: Instance, item: Any) -> str:
    tiers = " > ".join(listing(tier, 4) for tier in instance.preferences[item]) or "nothing"
    return f"{item} chose {shorten(tiers, 150)}"


def _call(keywords: Keywords) -> str:
    """The call to paste. A DataFrame, or any other long value, stands there by its keyword."""
    parts = (
        f"{name}={name if isinstance(v, pd.DataFrame) or len(repr(v)) > 1600 else repr(v)}"
        for name, v in keywords.items()
    )
    return re.sub(r"\w+Path\(('.*?')\)", r"\1", f"    fm.read_tables({', '.join(parts)})")
