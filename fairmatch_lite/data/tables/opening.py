"""Finding a table and its header in a file, a workbook or a DataFrame."""

import re
from collections.abc import Sequence
from itertools import islice
from statistics import median_low
from typing import Any, TypeAlias

import pandas as pd
from openpyxl.utils import get_column_letter

from ...errors import InputError
from . import clues, files
from .cells import NOTHING, Cell, Problems, Question, key, number, quoted, tidy, words
from .files import Book, Rows
from .sheets import Body, Columns, Sheet, fits

Source: TypeAlias = files.FilePath | tuple[files.FilePath, str] | pd.DataFrame
Opened = dict[str, str | Book]  # by path, each file's text or its sheets
HEADER_WITHIN = 40  # rows from the top


def open_sheet(
    source: Source,
    role: str,
    sign: list[str],
    encoding: str | None,
    problems: Problems,
    header: Sequence[int] | None = None,
    opened: Opened | None = None,
) -> Sheet:
    """The `role` table. A header that fits `sign` helps to find it, unless its rows are given.

    `opened` keeps what was read, so that no file is opened twice.
    """
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, role, problems)
    path: Any
    path, wanted = source if isinstance(source, tuple) and len(source) == 2 else (source, None)
    name = str(path)
    opened = {} if opened is None else opened
    if name not in opened:
        content = files.read_bytes(path)
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            opened[name] = files.worksheets(content, path)
        else:
            opened[name] = files.decode(content, path, encoding)
    if isinstance(text := opened[name], dict):
        title = _choose_sheet(text, wanted, role, sign, name)
        rows, name = text[title], f"{path}, sheet {title!r}"
    elif wanted is not None:
        raise InputError(f"{path} is not a workbook, so it has no sheets. Give the path alone.")
    else:
        delimiter = _delimiter(text[:100_000], role, sign, path)
        files.within(files.MOST_CELLS, text.count(delimiter) + text.count("\n"), "cells", path)
        files.within(files.MOST_ROWS, text.count("\n"), "rows", path)
        rows = list(files.split(text, delimiter, path))
    rows = [list(map(tidy, row)) for row in rows]
    if not any(map(any, rows)):
        raise InputError(f"{name} is empty: it has no header and no rows.")
    if header is None:
        header = _header_rows(rows, name, role, sign, problems)
    return _from_rows(rows, header, name, role, problems)


def _delimiter(text: str, role: str, sign: list[str], path: object) -> str:
    """The one that gives the likeliest header, and among equals splits the most rows."""

    def promise_of(delimiter: str) -> tuple[int, int, int]:
        rows = list(islice(files.split(text, delimiter, path, strict=False), HEADER_WITHIN))
        sure, filled, _ = _header_row(rows, sign)
        return sure, sum(len(row) > 1 for row in rows), filled

    best = max(",;\t|", key=promise_of)
    # Spaces separate only as a last resort, since a plain list of names has them too.
    lines = [line.split() for line in text.splitlines() if line.strip()]
    counted = len({line[0] for line in lines}) == len(lines) and all(
        any(map(str.isdecimal, line[1:])) for line in lines[1:]
    )
    return " " if not promise_of(best)[0] and (role == "choices" or counted) else best


def _header_row(rows: Rows, sign: list[str]) -> tuple[int, int, int]:
    """(How sure, filled cells, position) of the likeliest header. A title is narrower."""
    top = [list(map(tidy, row)) for row in rows[:HEADER_WITHIN]]
    widths = list(map(_width, top))
    fills = [sum(map(bool, row)) for row in top]
    best = (0, 0, 0)
    for position, (row, width, filled) in enumerate(zip(top, widths, fills, strict=True)):
        if width >= 2:
            wide = width >= median_low(filter(None, widths[position:]))
            # An answer such as "email" looks like a header, but comes again in its column.
            peers = [other for i, other in enumerate(top) if other != row and fills[i] > filled / 2]
            signed = any(
                fits(text, sign) and sum(text in peer[i : i + 1] for peer in peers) < 2
                for i, text in enumerate(row)
            )
            # So does a person called "id", but with numbers, under many rows as full as theirs.
            late = sum(n >= filled for n in fills[:position]) > 2 and any(map(number, row))
            if (sure := wide + 2 * (filled >= 2 and signed and not late)) > best[0]:
                best = sure, filled, position
    return best


def _choose_sheet(sheets: Book, wanted: Any, role: str, sign: list[str], path: object) -> str:
    if wanted in list(sheets):
        return wanted
    sure = {title: _header_row(rows, sign)[0] for title, rows in sheets.items()}
    names = [words(str(wanted))] if wanted else [role, role.replace("platforms", "projects")]
    found = [title for title in sheets if words(title) in names]
    if not (found or wanted):
        found = [title for title in sheets if sure[title] == max(sure.values())]
    if len(found) == 1:
        return found[0]
    raise Question(
        f"{path}: which sheet holds the {role}? The visible ones are {quoted(sheets)}.",
        *({role: (path, title)} for title in found or sheets),
    )


def _header_rows(
    rows: Rows, name: str, role: str, sign: list[str], problems: Problems
) -> Sequence[int]:
    """The numbers of the rows that make up the header. Asks if there may be none."""

    def ask(message: str, *headers: object) -> Question:
        return Question(f"{name}, {message}", *({"header": {role: rows}} for rows in headers))

    sure, filled, start = _header_row(rows, sign)
    if not sure:  # a single column
        start = next(n for n, row in enumerate(rows) if any(row))
    titles, rows = rows[start], rows[: start + 200]
    first, second = start + 1, start + 2  # as the user numbers them
    under = _from_rows(rows, [first], name, role, Problems())
    if titles[0] and not any(fits(title, sign) for title in titles):
        seen = clues.stock(under)
        headed = [column for column in under if column.title]
        alike = sum(c.head.key in seen or _form(c.title) in map(_form, c.answers) for c in headed)
        like_data = 2 * alike >= len(headed) - 1
        if (like_data or role != "choices") and not any(_words_over_numbers(headed)):
            # Platforms that are numbered in a header run upwards.
            rising = (
                titles[0].isalpha()
                and len(titles) > 4
                and titles[2:] == sorted({*titles[2:]}, key=lambda t: t.zfill(9))
            )
            headers = (False, first) if like_data and not rising else (first, False)
            raise ask(f"row {first}: is this a header? If not, add one, or pass header=.", *headers)
    for n, row in enumerate(rows[:start], 1):
        if sum(map(bool, row)) >= filled:
            problems.warn(f"{name}, row {n}", "skipped, as it is above the header.")

    above = rows[start - 1] if start else []
    if sum(map(bool, above)) > 1 and any(a and not t for a, t in zip(above, titles, strict=False)):
        return [start, first]  # questions, and under some of them their options
    for n, row in enumerate(rows[start : start + 6], first):
        if any(text.startswith('{"ImportId"') for text in row):  # the end of Qualtrics' header
            return range(first, n + 1)
    if len(under.body) > 2 and under.body[0][0] == second:
        lower = _from_rows(rows, [second], name, role, Problems())
        headed = [column for column in lower if column.head.key not in NOTHING]
        over = _words_over_numbers(headed)
        echoes = set(map(words, titles)) & {words(column.title) for column in headed}
        fresh = not any(column.head.key in column.answers for column in headed)
        wordy = all(over) and (len(over) > 1 or (echoes and len(under.body) > 9))
        # A question spans the columns of its options, which the next row names.
        gaps = under.unheaded()
        if (fresh and wordy) or (
            len(gaps) > 1 and all(key(c.texts[0]) not in NOTHING for c in gaps)
        ):
            raise ask(f"row {second}: is this a header too?", [first, second], first)
    return [first]


def _words_over_numbers(columns: Columns) -> list[bool]:
    """For each column of numbers, whether its header is words."""
    return [number(c.title) is None for c in columns if c.answers and c.numeric]


def _form(text: str) -> str:
    """What p7 and p12 have in common, or any two numbers, or any two addresses."""
    if "@" in text:
        return "@"
    return re.sub(r"\d+", "#", key(text)) if number(text) is None else "#"


def _width(row: list[str]) -> int:
    return max((i for i, text in enumerate(row, 1) if text), default=0)


def _letters(width: int, name: str) -> list[str]:
    files.within(16_384, width, "columns", name)
    return [get_column_letter(i + 1) for i in range(width)]


def _from_rows(
    rows: Rows, header: Sequence[int], name: str, role: str, problems: Problems
) -> Sheet:
    last = max(header, default=0)
    if 0 in header or last > len(rows):
        raise InputError(f"{name} has the rows 1 to {len(rows)}. Correct header=, or pass False.")
    width = max(map(_width, rows))
    letters = _letters(width, name)
    titles = [""] * width
    # A lower row is more exact, unless it repeats itself.
    for row in (rows[n - 1] for n in header):
        for i, text in enumerate(row):
            if text and not text.startswith('{"') and (not titles[i] or row.count(text) == 1):
                titles[i] = text
    files.within(files.MOST_CELLS, width * sum(map(any, rows[last:])), "cells", name)
    body: Body = []
    for n, row in enumerate(rows[last:], last + 1):
        if header and any(row) and row == rows[last - 1]:
            problems.warn(f"{name}, row {n}", "skipped, as the header is repeated.")
        elif any(row) and (header or not re.match("#( |$)", row[0])):  # which starts a comment
            body.append((n, row + [""] * (width - len(row))))
    cells = [
        Cell(title, name, last or 1, f"{letter} ({title[:40]})" if title else letter, problems)
        for letter, title in zip(letters, titles, strict=True)
    ]
    return Sheet(role, cells, letters, body)


def _from_frame(frame: pd.DataFrame, role: str, problems: Problems) -> Sheet:
    def text(value: object) -> str:
        return "" if pd.isna(value) is True else tidy(str(value))

    name = f"the {role} DataFrame"
    files.within(files.MOST_CELLS, frame.size, "cells", name)
    index = ["" if level in frame.columns else level for level in frame.index.names]
    titles = map(text, [*index, *frame.columns])
    body = []
    for label, *values in frame.itertuples(name=None):
        row = list(map(text, [*(label if len(index) > 1 else [label]), *values]))
        if any(row[len(index) :]) or any(index) or isinstance(label, str):
            body.append((label, row))
    header = [Cell(title, name, "of headers", repr(title), problems) for title in titles]
    letters = ["index"] * len(index) + _letters(len(frame.columns), name)
    return Sheet(role, header, letters, body)
