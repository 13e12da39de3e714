"""Recognising platforms and supervisors in cells and headers, alone or several together."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from statistics import median_low

from ...display import count
from .cells import Cell, key, number, words

SEPARATORS = ";|>,"  # between names in one cell
LOOSE = "/_+~:#→、 "  # between names too, but more often within one


class Names:
    """Recognises known names, such as the platforms', in cells and headers.

    Args:
        beside: pairs of a name and a text from its row, since forms offer 'K1 - Firing clay'.
    """

    def __init__(self, names: Iterable[str] = (), beside: Iterable[tuple[str, ...]] = ()) -> None:
        self.known = {key(name): name for name in names if name}
        self.longer = {
            words(" ".join(pair)): name
            for name, text in beside
            if name and text and number(text) is None and key(text) not in self.known
            for pair in ((name, text), (text, name))
        }

    def __bool__(self) -> bool:
        return bool(self.known)

    def find(self, text: str) -> str | None:
        # Moodle numbers the options, as in "1 : Kiln".
        found = self.known.get(key(text)) or self.known.get(key(re.sub(r"^\d+ : ", "", text)))
        return found or (self.longer.get(words(text)) if self.longer else None)

    def split(self, text: str, separators: str = SEPARATORS) -> list[str]:
        """The names in a cell. A known name stays whole, even if it holds a separator."""
        if name := self.find(text):
            return [name]
        text = _unbracketed(text)
        pieces, parts = re.split(f"([{separators}])", text), []
        while pieces:
            spans = ["".join(pieces[:end]).strip() for end in range(1, min(len(pieces), 40) + 1, 2)]
            known = (n for n in reversed(range(len(spans))) if self.find(spans[n]))
            longest = next(known, 0) if pieces[0].strip() else 0
            parts.append(self.find(spans[longest]) or spans[0])
            del pieces[: 2 * longest + 2]
        # Between spaces, a dash or an arrow is no name.
        return [part for part in parts if re.search(r"\w" if " " in separators else ".", part)]

    def within(self, text: str) -> list[str]:
        """The known names that a cell lists, or none if it is mostly something else."""
        parts = self.split(text, SEPARATORS + LOOSE)
        known = [part for part in parts if self.find(part)]
        return known if 2 * len(known) > len(parts) else []

    def heading(self, title: str) -> tuple[str, str]:
        """(question, option) for a header such as 'Rank these [Kiln]' or 'Rank these - Kiln'."""
        if name := self.find(title):
            return "", name
        if match := re.fullmatch(r"(.*?)\[(.+)\]", title):
            return match[1].strip() or "[]", self.find(match[2].strip()) or match[2].strip()
        for gap in re.finditer(r"[\W_]+", title) if self else ():
            if name := self.find(title[gap.end() :]):
                return title[: gap.start()], name
        question, _, option = title.partition(" - ")
        return (question, option) if option and question.count(" ") > 1 else ("", title)


def _unbracketed(text: str) -> str:
    """A list as a program prints it: ['Kiln', 'Loom'], {Kiln} {Loom}, or 1. Kiln 2. Loom."""
    if inner := re.fullmatch(r"[\[{(<](.*)[\]})>]", text):
        return re.sub(r"[\]})>]\W*?[\[{(<]", ";", re.sub(r"\B['\"]|['\"]\B", "", inner[1]))
    if re.match(r"1[.)] .* 2[.)] ", text):
        return re.sub(r"[,;]? \d+[.)] ", ";", text[3:])
    return text.replace("->", ">")


def packing(texts: Iterable[str]) -> str | None:
    """The separator, if these cells look like lists. Names have commas and spaces too."""
    cells = set(map(_unbracketed, islice(texts, 1000)))
    for separator in SEPARATORS + LOOSE:
        lists = [{key(p.strip("[]'\" ")) for p in cell.split(separator)} - {""} for cell in cells]
        times = Counter(part for parts in lists for part in parts)
        codes = all(re.fullmatch(r"[a-z]*-?\d+[a-z]?", part) for part in times)
        recur = 2 * sum(n > 1 for n in times.values()) > len(times)
        lengths = sorted(map(len, lists)) or [0]
        if separator in LOOSE:  # Names hold these too, but not in several orders.
            orders = [cell.split(separator) for cell in cells]
            shuffled = recur and len({tuple(sorted(order)) for order in orders}) < len(orders)
            shuffled &= 2 * len({order[0] for order in orders}) > len(times)
            if lengths[-1] > 1 and (shuffled or (codes and separator == " ")):
                return separator
        elif (
            lengths[-1] > 1
            and (codes or recur or lengths[0] > 2)
            or separator != ","
            and median_low(lengths) > 1
        ):
            return separator
    return None


def all_ranked(texts: Iterable[str], platforms: Names) -> bool:
    """Do all cells list the same names, in different orders? Then they are rankings, not ticks."""
    cells = dict.fromkeys(filter(None, texts))
    separators = SEPARATORS + LOOSE if platforms else packing(cells) or ";"
    lists = {tuple(map(key, platforms.split(cell, separators))) for cell in cells}
    stocks = set(map(frozenset, lists))
    return len(lists) > 1 == len(stocks) and len(stocks.pop()) >= min(map(len, lists))


def unpack(
    cells: dict[str, Cell], alone: bool, packed: str | None, platforms: Names
) -> dict[str, list[str]]:
    """The platforms that each text names. `alone` says that one column holds all the choices."""
    if packed == "name":
        return {text: [text] for text in cells}
    if platforms:
        lists = {}
        for text in cells:
            parts = platforms.split(text, SEPARATORS + LOOSE * bool(packed or alone))
            parts = parts if all(map(platforms.find, parts)) else platforms.split(text)
            lists[text] = parts if any(map(platforms.find, parts)) else [text]
        return lists
    separator = packing(cells)
    if packed:
        separator = separator or next((s for s in SEPARATORS if any(s in t for t in cells)), None)
    if separator and (packed or alone):
        return {text: Names().split(text, separator) for text in cells}
    # With no list of platforms, a cell is split only into names that others gave alone.
    whole, lists, doubts = Names(), {}, []
    for text in sorted(cells, key=len):
        parts = whole.split(text)
        known = [part for part in parts if whole.find(part)] if len(parts) > 1 else []
        lists[text] = parts if known == parts and known else [text]
        if len(lists[text]) == 1:
            whole.known[key(text)] = text
        if known or (separator and separator in text):
            doubts.append(text)
    if doubts:
        cells[doubts[0]].warn(
            f"{doubts[0]!r} was read as {count(len(lists[doubts[0]]), 'platform')}. To settle such "
            'cells, give platforms=, or pass packed="tie" to split them or packed="name" not to.',
        )
    return lists
