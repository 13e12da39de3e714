"""Recognising platforms and supervisors in cells and headers, alone or several together."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice
from statistics import median_low

from ...display import count
from .cells import Cell, key, number, words

SEPARATORS = ";|>,"  # between names in one cell
LOOSE = "/_+~#→、 "  # between names too, but more often within one
ANY_SEPARATOR = SEPARATORS + LOOSE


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
        return found or self.longer.get(words(text))

    def split(self, text: str, separators: str = SEPARATORS) -> list[str]:
        """The names in a cell. A known name stays whole, even if it holds a separator."""
        if name := self.find(text):
            return [name]
        pieces, parts = re.split(f"([{separators}])", _unbracketed(text)), []
        while pieces:
            # The longest known name that starts here, or else one piece. Separators alternate.
            first = pieces[0].strip()
            for end in range(min(len(pieces), 39) if first else 1, 0, -2):
                if name := self.find("".join(pieces[:end]).strip()):
                    break
            parts.append(name or first)
            del pieces[: end + 1]
        # Between spaces, a dash or an arrow is no name.
        return [part for part in parts if re.search(r"\w" if " " in separators else ".", part)]

    def within(self, text: str) -> list[str]:
        """The known names that a cell lists, or none if it is mostly something else."""
        parts = self.split(text, ANY_SEPARATOR)
        known = list(filter(self.find, parts))
        return known if 2 * len(known) > len(parts) else []

    def heading(self, title: str) -> tuple[str, str]:
        """(question, option) for a header such as 'Rank these [Kiln]' or 'Rank these - Kiln'."""
        if name := self.find(title):
            return "", name
        if match := re.fullmatch(r"(.*?)\[(.+)\]", title):
            question, option = map(str.strip, match.groups())
            return question or "[]", self.find(option) or option
        for gap in re.finditer(r"[\W_]+", title):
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
    for separator in ANY_SEPARATOR:
        orders = [cell.split(separator) for cell in cells]
        lists = [{key(part.strip("[]'\" ")) for part in order} - {""} for order in orders]
        lengths = list(map(len, lists))
        if max(lengths, default=0) < 2:
            continue
        times = Counter(chain(*lists))
        codes = all(re.fullmatch(r"[a-z]*-?\d+[a-z]?", part) for part in times)
        recur = 2 * sum(n > 1 for n in times.values()) > len(times)
        if separator in LOOSE:  # Names hold these too, but not in several orders.
            shuffled = recur and len({tuple(sorted(order)) for order in orders}) < len(orders)
            firsts = {order[0] for order in orders}
            if (shuffled and 2 * len(firsts) > len(times)) or (codes and separator == " "):
                return separator
        elif codes or recur or min(lengths) > 2 or (separator != "," and median_low(lengths) > 1):
            return separator
    return None


def all_ranked(texts: Iterable[str], platforms: Names) -> bool:
    """Do all cells list the same names, in different orders? Then they are rankings, not ticks."""
    cells = dict.fromkeys(filter(None, texts))
    separators = ANY_SEPARATOR if platforms else packing(cells) or ";"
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
            parts = platforms.split(text, ANY_SEPARATOR)
            if not ((packed or alone) and all(map(platforms.find, parts))):
                parts = platforms.split(text)
            lists[text] = parts if any(map(platforms.find, parts)) else [text]
        return lists
    separator = packing(cells)
    if packed and not separator:
        separator = next((s for s in SEPARATORS if s in "".join(cells)), None)
    if separator and (packed or alone):
        return {text: Names().split(text, separator) for text in cells}
    # With no list of platforms, a cell is split only into names that others gave alone.
    whole, lists, doubts = Names(), {}, []
    for text in sorted(cells, key=len):
        parts = whole.split(text)
        if (len(parts) > 1 and any(map(whole.find, parts))) or (separator and separator in text):
            doubts.append(text)
        if len(parts) < 2 or not all(map(whole.find, parts)):
            whole.known[key(text)], parts = text, [text]
        lists[text] = parts
    for text in doubts[:1]:
        cells[text].warn(
            f"{text!r} was read as {count(len(lists[text]), 'platform')}. To settle such "
            'cells, give platforms=, or pass packed="tie" to split them or packed="name" not to.',
        )
    return lists
