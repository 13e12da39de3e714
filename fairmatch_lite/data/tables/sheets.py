"""A table as text, and ways to find its columns."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

from ...errors import InputError, suggestion
from .cells import NOTHING, Cell, Keywords, Question, key, number, quoted, tidy, words

# Patterns for whole headers, as `words` writes them. In a list, the earlier pattern wins.
PERSON = "(student|item|pupil|person|participant|applicant|candidate|reviewer|user)s?"
_PLACE = "(project|platform|centre|center|course|topic|seminar|team|panel)s?"
ITEM = [f"(your )?{PERSON} ?(id|number|no)", PERSON, f"(your |{PERSON} )?(full )?name"]
ITEM += ["(your )?e ?mail( address)?", "id"]
PLATFORM = [_PLACE, f"{_PLACE} ?(name|title)", f"{_PLACE} ?(id|code|number|no)"]

Body = list[tuple[Any, list[str]]]  # each row's number and cells


def exactly(header: str) -> list[str]:
    return [re.escape(words(tidy(header)))]


def fits(header: str, patterns: Iterable[str]) -> bool:
    return bool(header and re.fullmatch("|".join(patterns), words(header)))


@dataclass(eq=False)
class Column:
    """Whoever reads a column says so in `use`, which the preview shows."""

    sheet: "Sheet"
    position: int  # from 0
    letter: str
    head: Cell
    use: str = ""

    def __lt__(self, other: "Column") -> bool:
        return self.position < other.position

    @property
    def title(self) -> str:
        return self.head.text

    @cached_property
    def texts(self) -> list[str]:
        return [row[self.position] for _, row in self.sheet.body]

    @cached_property
    def answers(self) -> Counter[str]:
        """How often each text occurs, by key. Empty cells are left out."""
        return Counter(text for text in map(key, self.texts) if text not in NOTHING)

    @cached_property
    def numeric(self) -> bool:
        return None not in map(number, self.answers)

    def __iter__(self) -> Iterator[Cell]:
        head = self.head
        for label, texts in self.sheet.body:
            row, column = (head.row, label) if self.sheet.turned else (label, head.column)
            yield Cell(texts[self.position], head.file, row, column, head.problems)

    def respell(self, meanings: Mapping[str, str | None]) -> None:
        """Replaces texts, before any are read. None empties a cell."""
        for _, row in self.sheet.body:
            text = row[self.position]
            row[self.position] = meanings.get(key(text), text) or ""

    def by_person(self) -> Iterator[tuple[Cell, Cell]]:
        """Each row's id, with its cell here."""
        return zip(self.sheet.ids, self, strict=True)


Columns = list[Column]


def matches(columns: Iterable[Column], patterns: Iterable[str]) -> Columns:
    """The columns that fit the first pattern that any fits."""
    for pattern in patterns:
        if found := [column for column in columns if fits(column.title, [pattern])]:
            return found
    return []


def by_row(columns: Iterable[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.texts for column in columns), strict=True))


def distinct(*columns: Column) -> float:
    """The share of the rows that these columns tell apart."""
    rows = by_row(columns)
    return len(set(rows)) / (len(rows) or 1)


def mark(columns: Columns, use: str) -> None:
    for column in columns:
        column.use = use


class Sheet:
    """A table's columns, and the rows under its header that are not empty, each with its number.

    `role` is the keyword that gave the table, and `named` is what `columns=` says of it.
    """

    def __init__(
        self, role: str, header: list[Cell], letters: list[str], body: Body, turned: bool = False
    ) -> None:
        self.role, self.letters, self.body, self.turned = role, letters, body, turned
        self.problems = header[0].problems
        self.columns = [Column(self, i, letters[i], head) for i, head in enumerate(header)]
        self.titles = [head.text for head in header]
        self.headed = any(self.titles)
        self.named: Keywords = {}

    def __str__(self) -> str:
        return self.columns[0].head.file

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    def warn(self, message: str) -> None:
        self.problems.warn(self, message)

    def rows(self, *columns: Column | None) -> Iterator[tuple[Cell, ...]]:
        """The cells of these columns, row by row. A column that is not there reads as empty."""
        empty = [cell.saying("") for cell in self.columns[0]]
        return zip(*(column or empty for column in columns), strict=True)

    def identify(self, columns: Columns) -> None:
        """Gives each row its id: the text of these columns, or with no columns 1, 2, 3, …"""
        mark(columns, "id")
        self.id_columns = columns
        texts = [" ".join(row).strip() for row in by_row(columns)] or map(str, count(1))
        self.ids = list(map(Cell.saying, (columns or self.columns)[0], texts))

    def called(self, name: str) -> Columns:
        return matches(self, exactly(name))

    def locate(self, names: Iterable[object], keyword: str) -> Columns:
        """The columns that the user means by headers, letters, or ranges such as "C:F"."""
        columns = []
        for name in map(tidy, map(str, names)):
            found = [c for c in self if name and c.head.key == key(name)] or self.called(name)
            if len(found) > 1 and keyword not in ("ranked", "grid"):
                raise InputError(f"{found[1].head} repeats. In {keyword}=, give its letter.")
            if not found and set(ends := name.split(":")) <= set(self.letters):
                first, last = self.letters.index(ends[0]), self.letters.index(ends[-1])
                found = self.columns[first : last + 1] or self.columns[last : first + 1][::-1]
            if not found:
                raise InputError(
                    f"{self}: no column is headed {name!r}, among {quoted(self.titles, 12)}."
                    f"{suggestion(name, self.titles)} Correct {keyword}=."
                )
            columns += found
        return list(dict.fromkeys(columns))

    def spell(self, columns: Columns) -> list[str]:
        """The reverse of `locate`, for advice. Letters stand for long or repeated headers."""
        filled = [c for c in self if c.answers or c in columns]
        if columns[5:] and columns == filled[filled.index(columns[0]) :][: len(columns)]:
            return [f"{columns[0].letter}:{columns[-1].letter}"]
        times = Counter(map(key, self.titles))
        return [
            c.title
            if 0 < len(c.title) * len(columns) < 400 and times[c.head.key] == 1
            else c.letter + f":{c.letter}" * (key(c.letter) in times)
            for c in columns
        ]

    def unused(self, besides: Container[Column] = ()) -> Columns:
        return [c for c in self if c.answers and not c.use and c not in besides]

    def take(self, use: str, patterns: Iterable[str]) -> Column | None:
        """The column for `use`: the one that the user named, or else the one whose header fits."""
        if use in self.named:
            found = [] if self.named[use] is None else self.locate([self.named[use]], "columns")
        else:
            found = [column for column in matches(self, patterns) if not column.use]
        if len(found) > 1:
            raise self.ask(use, found)
        mark(found, use)
        return found[0] if found else None

    def need(self, use: str, patterns: list[str], fit: Mapping[Column, Any] = {}) -> Column:
        """Like `take`, but how well the cells `fit` another table counts before the header."""
        if use not in self.named and (top := max(fit.values(), default=0)):
            best = [column for column in fit if fit[column] == top]
            column = (matches(best, patterns) or best)[0]
            column.use = use
            return column
        if found := self.take(use, patterns):
            return found
        raise self.ask(use, self.unused())

    def ask(self, use: str, columns: Columns, otherwise: str = " Name it in columns=.") -> Question:
        return Question(
            f"{self}: which column gives the {use}?{otherwise}",
            *({"columns": {self.role: {use: self.spell([c])[0]}}} for c in columns[:6]),
        )

    def unheaded(self) -> Columns:
        """Left of the header there may be row numbers or ids. Elsewhere, a cell has slipped."""
        return [c for c in self.unused() if any(self.titles[: c.position]) and not c.title]

    def check_headed(self) -> None:
        for column in self.unheaded():
            cell = next(cell for cell in column if cell.text)
            cell.reject(
                f"{cell.text[:60]!r} has no header. Add one, or put a name with a comma in quotes."
            )

    def skip(self, unwanted: Sequence[object]) -> None:
        """Drops rows, by number, and empties columns, by name. It comes before any reading."""
        labels = dict(self.body)
        names = [name for name in unwanted if isinstance(name, str) and name not in labels]
        for column in self.locate(names, "skip"):
            column.use = "skipped"
            for _, row in self.body:
                row[column.position] = ""
        self.body = [(label, row) for label, row in self.body if label not in unwanted and any(row)]

    def transposed(self) -> "Sheet":
        """Rows become columns. The first column that has any text becomes the header."""
        first, *others = (c for c in self if (c.title or c.answers) and not c.use)
        header = [first.head.saying("Item"), *first]
        body = [(column.letter, [column.title, *column.texts]) for column in others]
        return Sheet(self.role, header, [str(cell.row) for cell in header], body, turned=True)
