"""From a file, as people really save it, to rows of text."""

import csv
import io
import json
import re
import subprocess
import sys
import warnings
import zipfile
from codecs import BOM_UTF16_BE, BOM_UTF16_LE, BOM_UTF32_BE, BOM_UTF32_LE
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from ..._plumbing.saved import FilePath, as_path
from ...errors import InputError, warn

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_CELLS = 5_000_000
MOST_ROWS = 2**20  # as in a worksheet
MOST_ITEMS = 200_000
MOST_EDGES = 1_000_000
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result

_NOT_UTF8 = "[\udc80-\udcff]+"  # how "surrogateescape" marks such bytes

Rows = list[list[str]]
Book = dict[str, Rows]  # by the sheet's name


def within(limit: int, amount: int, what: str, where: object) -> None:
    if amount > limit:
        raise InputError(f"{where} has more than {limit:,} {what}, the limit. Use a part of it.")


def read_bytes(path: FilePath) -> bytes:
    try:
        with open(as_path(path), "rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        message = f"Cannot read {path}: {error.strerror}. Check the name and the folder."
        raise InputError(message) from None
    within(MOST_BYTES, len(content), "bytes", path)
    return content


def decode(content: bytes, name: object, encoding: str | None = None) -> str:
    """Unicode where the bytes say so; otherwise `encoding`, or Windows-1252 with a warning."""
    guessed = None
    try:
        if content.startswith((BOM_UTF32_LE, BOM_UTF32_BE)):
            text = content.decode("utf-32")
        elif content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
            text = content.decode("utf-16")
        elif (start := content[:200]).count(0) > len(start) / 4:
            little = start[1::2].count(0) > start[::2].count(0)
            text = content.decode("utf-16-le" if little else "utf-16-be")
        elif encoding and "\ufffd" in content.decode("utf-8", "replace"):
            text = content.decode(encoding)
        else:  # byte by byte, since pasted rows can mix encodings
            text = content.decode("utf-8", "surrogateescape")
            guessed = re.search(_NOT_UTF8, text)
            text = re.sub(
                _NOT_UTF8,
                lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252"),
                text,
            )
    except (LookupError, TypeError):
        raise InputError(f'Unknown encoding {encoding!r}. An example is "cp1250".') from None
    except UnicodeError:
        text = "\0"
    text = text.rstrip("\x1a")  # old Windows programs end a file with Ctrl-Z
    if re.search(r"[\x00-\x08]", text):
        raise InputError(f'{name} is not readable text. Save it as "CSV UTF-8", or pass encoding=.')
    if guessed:
        example = " ".join(text[: guessed.start() + 10][-20:].split())
        warn(
            f"{name} is not UTF-8, so it was read as Windows-1252. If {example!r} looks wrong, "
            'save it as "CSV UTF-8", or pass encoding=.'
        )
    return re.sub(r"\r\r\n|\r\n?", "\n", text.lstrip("\ufeff"))


def split(text: str, delimiter: str, name: object, strict: bool = True) -> Iterator[list[str]]:
    """The rows of a CSV. Strictness stops an unclosed quote from swallowing the rows after it."""
    text = re.sub(f'" +(?=[{delimiter}\n]|$)', '"', text)
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    done = 0
    try:
        for row in rows:
            done += 1
            yield row
    except csv.Error:
        raise InputError(
            f'{name}, row {done + 1}: a cell is far too long, or opens with a " that does not '
            "close at its end. Correct the cell."
        ) from None


def worksheets(content: bytes, name: object) -> Book:
    """The rows of each visible sheet of a workbook."""
    # A damaged workbook can raise nearly anything.
    for read in (_by_openpyxl, _by_calamine):
        try:
            if content.startswith(b"PK"):
                unpacked = sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(content)).infolist())
                within(MOST_UNPACKED_BYTES, unpacked, "bytes when unpacked", name)
            if sheets := read(content, name):
                return sheets
        except InputError:
            raise
        except Exception:
            continue
    raise InputError(
        f"{name} is damaged, has a password, or has a sheet that is far too large. "
        "Save the table as plain xlsx or CSV."
    )


def _by_openpyxl(content: bytes, name: object) -> Book:
    """Plain xlsx. Unlike calamine, openpyxl knows how a cell is shown: 100% is not 1."""

    def cells(results: bool) -> Iterator[tuple[str, Any]]:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)
        seen = 0
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some programs record a wrong size
                for row in sheet.iter_rows():
                    seen += len(row) or 1
                    within(MOST_CELLS, seen, "cells", name)
                    yield sheet.title, row

    sheets: Book = {}
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        for (title, results), (_, written) in zip(cells(True), cells(False), strict=True):
            sheets.setdefault(title, []).append(list(map(_shown, results, written)))
    return sheets


def _by_calamine(content: bytes, name: object) -> Book:
    script: list = [sys.executable or "", "-P", Path(__file__).with_name("other_workbooks.py")]
    try:
        text = subprocess.check_output(script, input=content, stderr=subprocess.PIPE, timeout=120)
    except OSError as error:
        raise InputError(
            f"Reading {name} takes a second Python process, which could not start ({error}). "
            "Save the table as plain xlsx or CSV."
        ) from None
    within(MOST_UNPACKED_BYTES, len(text), "bytes when unpacked", name)
    sheets = json.loads(text)
    within(MOST_CELLS, sum(len(row) for rows in sheets.values() for row in rows), "cells", name)
    if b"content.xml" not in content:  # which only .ods has
        warn(
            f"In the format of {name}, a cell shown as 100% is read as 1, and an error such as "
            "#N/A as empty. If it has such cells, save it as plain xlsx."
        )
    return sheets


def _shown(cell: Any, written: Any) -> str:
    if cell.value is None:
        return UNCALCULATED if written.data_type == "f" and cell.data_type == "n" else ""
    if cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{cell.value * 100:.12g}%"
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return str(cell.value)
