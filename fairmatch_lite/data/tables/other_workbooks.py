"""A script that turns a .ods, .xls or Strict Open XML workbook into JSON, with python-calamine.

It runs in a process of its own. Calamine fills the whole rectangle around a sheet's cells, so one
far cell can exhaust the memory, and then it aborts the process.
"""

import io
import json
import re
import sys
from contextlib import suppress
from zipfile import ZipFile, is_zipfile

from python_calamine import CalamineWorkbook, SheetVisibleEnum


def as_shown(ods: io.BytesIO) -> io.BytesIO:
    """Turns percentages and errors into text. Calamine would read 100% as 1, and #N/A as empty."""
    with ZipFile(ods) as old, ZipFile(shown := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = re.sub(
                b'"percentage" office:value="(.*?)"',
                lambda cell: b'"string" office:string-value="%.12g%%"' % (float(cell[1]) * 100),
                old.read(name).replace(b'"" calcext:value-type="error"', b'"#ERROR!"'),
            )
            new.writestr(name, part)
    return shown


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Not every system has this limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    content = io.BytesIO(sys.stdin.buffer.read())
    content = as_shown(content) if is_zipfile(content) else content
    content.seek(0)
    book = CalamineWorkbook.from_filelike(content)
    sheets = {
        sheet.name: [
            list(map(str, row)) for row in book.get_sheet_by_name(sheet.name).to_python(False)
        ]
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible
    }
    json.dump(sheets, sys.stdout)
