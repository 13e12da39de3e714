"""What one cell of a table means, and the list of cells that need the user's attention."""

import html
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile
from typing import Any

from ...display import count, listing
from ...errors import InputError, suggestion
from .files import UNCALCULATED

Keywords = dict[str, Any]
DASHES = {"", "-", "–", "—", "n/a"}
NOTHING = DASHES | {"na", "nan", "null"}  # empty, unless something has that name
NOBODY = {"*", "total", "totals", "grand total"}  # rows that sum up the others
UNLISTED = "Correct it, or add it to the platforms table."
CONFIRM = "To confirm or change that, pass"
ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
YES_OR_NO = set("yes no y n true false 1 0 x ✓ ja nein nee nej oui non sí si sì sim não".split())  # noqa: SIM905
TIME = r"\d:\d\d|\d+[-/.]\d+[-/.]\d+"

_remembered = lru_cache(2**16)  # as the same texts come in many cells


@_remembered
def tidy(text: str) -> str:
    """A cell without stray spaces, and with 1.0 written as 1. 007 and NA stay as they are."""
    text = re.sub("[\u200b\u200e\u200f\u2060\ufeff\xad]", "", text)
    text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)
    text = re.sub("(?i)_x00(0[9a-d]|[2a]0)_", " ", text)  # how Excel writes line breaks and spaces
    text = " ".join(unicodedata.normalize("NFC", text).split())
    text = re.sub(r'^="(.*)"$', r"\1", text)  # how some exports protect leading zeros
    return re.sub(r"^(0|[1-9][0-9]*)[.,]00?$", r"\1", text)


@_remembered
def key(text: str) -> str:
    """What two spellings of one name have in common."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("’", "'").replace("–", "-")
    return text.rstrip(".") or text


@_remembered
def words(header: str) -> str:
    """'Student_ID*' becomes 'student id', and so does a grid's corner, 'Student ID \\ Project'."""
    return " ".join(re.findall(r"[^\W_]+", key(header).split("\\")[0])) or header


@_remembered
def number(text: str) -> Fraction | None:
    """0.5, 0,5, 50% and 1/2 are all a half. None if the text is not a number."""
    text = unicodedata.normalize("NFKC", text).replace(",", ".").replace("−", "-").lstrip("'")
    if not re.fullmatch(
        r"[-+]?(\d{0,20}\.?\d{1,30}([eE][-+]?\d\d?)? ?%?|\d{1,9}/[1-9]\d{0,9})", text
    ):
        return None
    return Fraction(text.rstrip("% ")) / (100 if text.endswith("%") else 1)


@_remembered
def ordinal(text: str, loosely: bool = False) -> int | None:
    """The 2 in '2nd', 'Choice 2' or 'Your second choice?'; loosely, also in '2nd studio' or '2'."""
    parts = re.findall(r"\d{1,9}(?:st|nd|rd|th)?|[^\W\d]+", words(text).replace("é", "e"))
    said = {"choice", "preference", "pref", "rank", "pick", "wish"} & set(parts)
    places = [ORDINALS.index(part) + 1 for part in parts if part in ORDINALS]
    places += [int(part[:-2]) for part in parts if re.match(r"\d+\D", part)]
    if said or (loosely and len(parts) == 1):
        places += [int(part) for part in reversed(parts) if part.isdecimal() and len(part) < 4]
    return places[0] if places and (said or loosely or len(parts) == 1) else None


def worth(text: str) -> Any:
    """The number in an answer such as '2nd' or '0,5', or None."""
    return ordinal(text) or number(text)


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listing((repr(name[:60]) for name in names), most)


class Question(InputError):
    """A doubt that keywords of `read_tables` can settle. The likeliest answer comes first."""

    def __init__(self, message: str, *answers: Keywords) -> None:
        super().__init__(message)
        # A call has to fit on a screen.
        self.answers = list(takewhile(lambda answer: len(str(answer)) < 800, answers))


@dataclass
class Problems:
    """Collects what is wrong, so that the user can mend it all in one go."""

    asked: Keywords = field(default_factory=dict)  # each question, with the answer that was guessed
    found: dict[str, list] = field(default_factory=dict)  # by kind: a message and all the places
    warnings: list[str] = field(default_factory=list)

    def add(self, where: object, message: str) -> None:
        kind = re.sub(r" Did you mean.*?\?|'.*?'|\".*?\"|\d+", "", message)
        self.found.setdefault(kind, [message]).append(where)

    def warn(self, where: object, message: str) -> None:
        self.warnings.append(f"{where}: {message}")

    @contextmanager
    def noting(self) -> Iterator[None]:
        """A fault that stops the reading joins the problems that were found before it."""
        try:
            yield
        except Question:
            raise
        except InputError as error:
            self.add("", str(error))

    def report(self) -> str:
        """The questions that were asked, and a line for each kind of problem."""
        lines = [  # The problems may come from a wrong guess.
            f"{doubt} Assuming {answer!s:.80}" if self.found else doubt
            for doubt, answer in self.asked.items()
        ]
        for message, first, *others in self.found.values():
            rows = dict.fromkeys(getattr(place, "row", place) for place in others if place != first)
            more = f" Likewise {len(others):,} more, in row {listing(rows)}." if rows else ""
            lines.append(f"{first}: {message}{more}".removeprefix(": "))
        return "\n- ".join([f"{count(len(lines), 'problem')} in the tables:", *lines[:12]])

    def raise_any(self) -> None:
        if self.found:
            raise InputError(self.report()) from None


@dataclass(frozen=True, slots=True)
class Cell:
    """A text and its place. The methods that read it return None after noting a problem."""

    text: str
    file: str
    row: object
    column: str
    problems: Problems

    def __str__(self) -> str:
        return f"{self.file}, row {self.row}, column {self.column}"

    @property
    def key(self) -> str:
        return key(self.text)

    def saying(self, text: str) -> "Cell":
        """Another text in the same place."""
        return Cell(text, self.file, self.row, self.column, self.problems)

    def parts(self) -> list["Cell"]:
        """What stands between the semicolons."""
        return [self.saying(part) for part in map(tidy, self.text.split(";")) if part]

    def reject(self, message: str) -> None:
        self.problems.add(self, message)

    def warn(self, message: str) -> None:
        self.problems.warn(self, message)

    def name(self, kind: str, remedy: str = "Fill it in.") -> str | None:
        if not self.text:
            self.reject(f"the {kind} is missing. {remedy}")
        elif self.text == UNCALCULATED:
            self.reject("a formula has no saved result. Open the workbook and save it again.")
        elif re.fullmatch(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|ERROR)!)", self.text):
            self.reject(f"{self.text} is a spreadsheet's error. Put the {kind} in its place.")
        else:
            return self.text
        return None

    def subject(self, kind: str) -> str | None:
        """The name that says whom or what a row is about."""
        if self.key in NOBODY:
            self.reject(f"{self.text!r} cannot be the {kind}. Delete the row, or rename it.")
            return None
        return self.name(kind, "Fill it in, or delete the row.")

    def among(self, names: Mapping[str, str], kind: str, remedy: str) -> str | None:
        """The name that the cell refers to. `names` maps each name's key to its spelling."""
        if self.name(kind) and self.key not in names:
            listed = sum(map(len, self.problems.found.values())) < 100  # suggestions are slow
            hint = suggestion(self.text[:100], names.values()) if listed else ""
            self.reject(f"unknown {kind} {self.text[:80]!r}.{hint} {remedy}")
        return names.get(self.key)

    def seats(self) -> int | None:
        value = number(self.text)
        if re.fullmatch(r"[1-9]\d{0,2}([., ]\d{3})+", self.text):
            self.reject(f"{self.text!r} can be read in two ways. Write it with digits only.")
        elif value is None or "%" in self.text or value % 1 or not 0 <= value <= 10**9:
            self.reject(f"{self.text!r} is not a count. Write a whole number, such as 3.")
        else:
            return int(value)
        return None

    def share(self) -> Fraction | None:
        if (value := number(self.text)) is not None and 0 <= value <= 1:
            return value
        self.reject(f"{self.text!r} is not between 0 and 1. For a half, write 0.5 or 50%.")
        return None


Pick = tuple[Cell, Cell, tuple | None]
"""(item, platform, place), where a smaller place is better and None is a veto."""


def near(name: str, others: Iterable[str], cutoff: float) -> str | None:
    """The name of which this may be a misspelling. Lab A is none of Lab B, nor P12 of P1."""
    marks = re.compile(r"\d+|\b\w\b").findall
    found = get_close_matches(name[:100], others, n=1, cutoff=cutoff)
    return found[0] if found and marks(name) == marks(found[0]) else None


def spellings(cells: Iterable[Cell]) -> dict[str, str]:
    """The commonest spelling of each name, by key. A rare name close to another gets a warning."""
    uses = defaultdict(list)
    for cell in cells:
        uses[cell.key].append(cell)
    common = [name for name in uses if len(uses[name]) > 1]
    names = {}
    for name, used in uses.items():
        times = Counter(cell.text for cell in used)
        names[name] = min(times, key=lambda t: (-times[t], t.islower() or t.isupper(), t))
    for name, (cell, *others) in uses.items() if len(uses) <= 500 else ():  # as it is slow
        if not others and (close := near(name, common, 0.85)):
            cell.warn(
                f"{cell.text!r} occurs once, and was kept apart from {names[close]!r}. "
                "If they are the same, correct it, in the table or with read_as=.",
            )
    return names
