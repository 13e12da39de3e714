"""What the answers in a grid or in long rows mean: ranks, scores or words."""

import re
from collections import defaultdict
from itertools import pairwise

from . import clues
from .cells import (
    CONFIRM,
    Cell,
    Keywords,
    Question,
    key,
    number,
    ordinal,
    quoted,
    words,
    worth,
)
from .keywords import Told
from .names import Names
from .readings import EITHER, RANK, SCORE, Layout
from .sheets import Sheet, by_row, fits

# Only for the guess that is offered: the first pattern that a word fits gives its place.
# Any other word has place 2, and 0 is no seat.
WORDS = {
    r"no (pref|answer|opinion|resp|bid)": 4,
    r"rather not|not (pref|ideal|very)|dis(like|agree)|low|pinch|least|less": 5,
    r"conflic?t|coi|veto|(no?|not|non|nein|nee|nicht|niet|pas)\b|never|can ?(no)?t": 0,
    r"un(av|ab|ac|in|w)|busy|false": 0,
    r"maybe|if |neutral|indiff|medium|ok|willing|some": 3,
    r"vielleicht|notfalls|peut|quiz|tal ?vez|misschien|forse": 3,
    r"very|strong|extrem|love|eager|top|prefer|high|most|best|definit|favo|ideal": 1,
}
PLACES = "1st", "2nd", "3rd", "4th", "5th"


def read_scale(
    sheet: Sheet, layout: Layout, answers: dict[str, Cell], told: Told
) -> tuple[Keywords, str]:
    """The place of each answer that earns one, by key; and the scale in words."""
    meant = _ungrouped({text: meaning for text in answers if (meaning := told.meaning(text))})
    values = {text: worth(meaning) for text, meaning in meant.items()}
    positive = {text: value for text, value in values.items() if value and value > 0}
    if worded := sorted(answers[text].text for text in values if values[text] is None):
        raise Question(
            f"{answers[key(worded[0])]}: what is the place of {quoted(worded, 3)}? Pass "
            f"read_as={dict.fromkeys(worded[:8], '?')}, and for each '?' put a place such as "
            "'1st' or '2nd', or None for no seat.",
            *_meanings(worded, bool(positive)),
        )
    numbers = "ranks" if any(map(ordinal, meant.values())) else told.numbers
    numbers = numbers or _direction(sheet, layout, list(positive.values()))
    if numbers is None and len(set(positive.values())) > 1:
        raise Question(
            f"{sheet}: is the smallest number the best (numbers='ranks'), or the largest?",
            *_readings_of_numbers(sheet, layout),
        )
    least = int(numbers == "ranks")
    if off := [answers[text] for text, value in values.items() if (value or 0) < least]:
        meanings: dict = dict.fromkeys(cell.text for cell in off)
        people = len({cell.text for cell in sheet.ids})
        if least and layout.kind == "long" and layout.answers[0].answers["0"] == people:
            meanings = {text: str(values[text] + 1) for text in values}  # They count from 0.
        message = f"{off[0]}: {off[0].text!r} is not a {'rank' if least else 'score'}. What is it?"
        raise Question(message, {"read_as": meanings})
    places = {text: (value if least else -value,) for text, value in positive.items()}
    return places, "smallest is best" if least else "largest is best, 0 is not chosen"


def _ungrouped(answers: dict[str, str]) -> dict[str, str]:
    """1,200 is above 800, unless some answer shows the comma to be a decimal mark."""
    texts = "\n".join(answers.values())
    for mark in map(re.escape, ",.'’ "):
        decimal = re.search(rf"(\b0|\d{{4}}){mark}|\d{mark}(?!(\d\d{mark})*\d{{3}}\b)", texts)
        # 1.125 beside 2 is a fraction, but not beside 800, and nobody writes one as 1.200.
        if not decimal and (mark != r"\." or re.search(r"(?m)^\d{3}$|0\b(?<=\.\d{3})", texts)):
            texts = re.sub(rf"(?<=\d){mark}(?=\d)", "", texts)
    return dict(zip(answers, texts.split("\n"), strict=False))


def _meanings(texts: list[str], among_numbers: bool) -> list[Keywords]:
    """A guess at what words stand for: the number in "5 (best)", or else a place."""
    meanings: dict = {
        t: found[1]
        for t in texts
        if (found := re.fullmatch(r"\D*?(?<![\w-])(-?\d+([.,]\d+)*)\b\D*", t))
    }
    levels = {
        text: next((WORDS[p] for p in WORDS if re.search(rf"\b({p})", words(text))), 2)
        for text in texts
        if text not in meanings
    }
    places = dict(zip(sorted({*levels.values()} - {0}), PLACES, strict=False))
    meanings |= {text: None if among_numbers else places.get(levels[text]) for text in levels}
    # Of two words on one level, we cannot tell which is better.
    return [{"read_as": meanings}] * (len(places) == sum(map(bool, levels.values())))


def _readings_of_numbers(sheet: Sheet, layout: Layout) -> list[Keywords]:
    """Ranks start from 1, stay within a person's count, and seldom repeat. Beside a 0, never."""
    given = defaultdict[str, list](list)
    for who, row in zip(sheet.ids, by_row(layout.answers), strict=True):
        given[who.text] += filter(None, map(number, row))
    apart = 1 if "0" in clues.stock(layout.answers) else 0.51
    ranks = [min(n) == 1 and max(n) <= len(n) <= len({*n}) / apart for n in given.values() if n]
    answers = [{"numbers": "ranks"}, {"numbers": "scores"}]
    return answers if sum(ranks) >= 0.6 * len(ranks) else answers[::-1]


def _direction(sheet: Sheet, layout: Layout, values: list) -> str | None:
    """Whether the numbers are "ranks" or "scores", if the table itself says so."""
    columns = layout.answers
    title = columns[0].title
    if layout.kind == "long":
        for kind, pattern in (("ranks", RANK), ("scores", SCORE)):
            if fits(title, [f"(({EITHER}) )?({pattern})"]):
                return kind
    if not values:
        return None
    shares = sum(any(0 < (number(t) or 0) < 1 for t in c.answers) for c in columns)
    if shares and (max(values) <= 1 or 2 * shares >= len(columns)):
        return "scores"
    firsts = {  # Moodle puts the words "1. Choice" beside the number.
        number(text)
        for column, following in pairwise(sheet)
        if column in columns and following.title.startswith(f"{column.title} - ")
        for text, beside in by_row([column, following])
        if ordinal(beside) == 1
    }
    if firsts == {min(values)}:
        return "ranks"
    if firsts == {max(values)}:
        return "scores"
    question = words(Names().heading(title)[0])
    plain = re.fullmatch(r"(?!.*(\d|least|high|worst)).*\b(rank|order)\b.*", question)
    if plain and clues.rankings(by_row(columns)):
        sheet.warn(f"1 was taken as the best. {CONFIRM} numbers=.")
        return "ranks"
    return None
