"""Columns and sheets that went unread, although they may change who should sit where."""

from collections.abc import Iterable
from itertools import chain

from . import clues
from .cells import YES_OR_NO, Question, quoted, tidy
from .guessing import Attempt
from .keywords import Told
from .names import Names, all_ranked
from .opening import Opened
from .platforms import ANY_STAFF
from .sheets import Columns, Sheet, distinct, mark, matches

RULE = r"(.* )?(min|max|minimum|maximum|limit|quota|capacity|(pre)?requi\w+|eligib\w+)( .*)?"
NAME = [r"(?!.*(first|last|sur|given|family)).*(name|mail).*"]
GIVEN = "For seats already given, pass promises= a table of Student, Project and Min, with 100%."


def check(
    attempt: Attempt, told: Told, opened: Opened, items: Iterable[str], platforms: Names
) -> None:
    """Warns of such columns in the attempt's tables, and of such sheets in the `opened` files."""
    sheets = attempt.sheets.values()
    # Small numbers would match by chance.
    people = Names(a for a in items if len(a) > 2 or not a.isdecimal())
    for sheet in sheets:  # One table may have been given twice.
        read = {c.position for twin in sheets if twin.body == sheet.body for c in twin if c.use}
        rest = [c for c in sheet.unused() if c.position not in read and c.letter != "index"]
        _columns(sheet, rest, platforms, people, told)

    known = Names(platforms.known | people.known)
    for path, book in opened.items():
        if isinstance(book, str):
            continue
        if found := [
            title
            for title, rows in book.items()
            if f"{path}, sheet {title!r}" not in map(str, sheets)
            if any(map(known.within, set(map(tidy, chain(*rows)))))
        ]:
            name = found[0] if len(found) == 1 else "that sheet's name"  # Only the user can tell.
            attempt.problems.warn(
                path,
                f"the sheet {quoted(found)} went unread, but names these platforms or people. "
                f"Give each table its keyword, such as platforms= or quotas=. {GIVEN} If a sheet "
                "lists everybody with where they may sit (not where they may not), apply it like "
                "this, and answer any question as usual:\n"
                f"    allowed = set(fm.read_tables({(path, name)}).edges)\n"
                "    barred = {(a, frozenset([p])): (0, 0) "
                "for a, p in set(instance.edges) - allowed}\n"
                "    instance = instance.replace(promises={**instance.promises, **barred})",
            )


def _columns(sheet: Sheet, rest: Columns, platforms: Names, people: Names, told: Told) -> None:
    """Warns of those among the `rest` of the columns, and marks them for the preview."""
    naming = clues.naming(rest, platforms)
    remedy = (
        "Add further choices to ranked= or grid=, and places where somebody must not sit to "
        f"vetoes=. {GIVEN}"
    )
    rules = [c for c in rest if c.answers.keys() <= YES_OR_NO and len({*c.texts}) > 1]
    if sheet.role in ("platforms", "supervisors"):
        remedy = "Name a capacity in columns=, and give supervisors' limits with supervisors=."
        rules += matches(rest, [ANY_STAFF]) * ("Supervisor" not in sheet.named)
    if told.vetoes is None:
        vetoing = matches(rest, clues.VETO)
        rules += vetoing
        # A last resort could be the very platform that somebody ruled out.
        doubts = vetoing or [c for c in naming if not c.numeric]
        if doubts and told.unranked and sheet.role == "choices":
            message = f"{doubts[0].head}: does this say where somebody must not sit?"
            raise Question(message, {"vetoes": sheet.spell(doubts)}, {"vetoes": []})

    naming += [c for c in rest if platforms.find(platforms.heading(c.title)[1])]
    # A form numbers its answers, so the ids may differ although a person answered twice.
    repeats = [c for c in matches(rest, NAME) if 0.5 < distinct(c) < 1 and all(c.texts)]
    rankings = [c for block in clues.blocks(rest) if clues.varied(block, 0.97) for c in block]
    rankings += [c for c in rest if all_ranked(c.texts[:100], Names())]
    for reason, found in {
        "names platforms": naming,
        "names people": clues.naming(rest, people),
        "repeats somebody, so it may be the id (item=)": repeats * (sheet.role == "choices"),
        "holds a ranking": rankings,
        "looks like a rule": rules + matches(rest, [RULE]),
    }.items():
        if found := [c for c in sheet.unused() if c in found]:
            mark(found, f"ignored, but {reason}")
            sheet.warn(
                f"{quoted(c.title for c in found)} went unread, but {reason}. {remedy} "
                f"If it does not matter, pass skip={ {sheet.role: sheet.spell(found)} }.",
            )
