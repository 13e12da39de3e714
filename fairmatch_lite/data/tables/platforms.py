"""The tables of platforms and of their supervisors."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from ..._plumbing import checks
from ..._plumbing.names import Seats
from ...errors import InputError
from ...instance import Limit
from . import clues
from .bounds import LOWER, NO_LIMIT, OF_SEATS
from .cells import NOTHING, UNLISTED, Cell, Problems, key, number, quoted, tidy
from .names import SEPARATORS, Names
from .sheets import PLATFORM, Column, Columns, Sheet, by_row, distinct, matches

NAME = [*PLATFORM, "name|title", "id"]
CAPACITY = [
    OF_SEATS + r"(?!.*\bmin)(.* )?(capacity|max|maximum)( .*)?",
    "seats|places|spots|slots|size",
]
_STAFF = "(supervisor|lecturer|advis[eo]r|professor|teacher|tutor|mentor|instructor|staff)s?"
ANY_STAFF = f".*{_STAFF}.*"
SUPERVISOR = [_STAFF, f"{_STAFF} ?(name|id|code)", ANY_STAFF]


def read_names(sheet: Sheet, cells: Iterable[str], headers: Sequence[str]) -> tuple[Column, Names]:
    """The platforms' column, which is the one that the choices' cells or headers match."""
    texts = set(cells)
    names, fit = {}, {}
    for column in sheet.unused(_counts(sheet)):
        beside = (pair for other in sheet for pair in by_row([column, other]))
        known = names[column] = Names(column.texts, beside)
        hits = [(text, name) for text in texts for name in known.within(text)]
        hits += [(name, name) for _, name in map(known.heading, headers) if known.find(name)]
        # A bare number may be a rank, so it counts only when nothing else decides.
        worded = {name for text, name in hits if number(text) is None}
        if hits:
            fit[column] = len(worded), len({name for _, name in hits})
    column = sheet.need("Project", NAME, fit)
    return column, names.get(column) or Names(column.texts)


def _counts(sheet: Sheet) -> Columns:
    return matches(sheet, CAPACITY) + matches(sheet, LOWER)


def read_capacity(
    sheet: Sheet,
    name: Column,
    default: Seats | None,
    settled: Container[str] = (),
    supervised: bool = False,
) -> dict[str, Seats]:
    """The least and most seats of each platform or supervisor.

    `default` fills the gaps, and those whose keys are `settled` need no capacity here.
    """
    of_platforms = sheet.role == "platforms"
    # Beside a column of supervisors, "Supervisor's max" is not the platform's.
    staffed = of_platforms and len(set(matches(sheet, [ANY_STAFF])) - {name}) > 1
    own = f"(?!{ANY_STAFF})" if staffed else ""
    minima = sheet.take("Min", [own + pattern for pattern in LOWER])
    maxima = sheet.take("Capacity", [own + pattern for pattern in CAPACITY])
    if not (maxima or settled or (default and of_platforms)):
        counts = sorted((c for c in sheet.unused() if any(map(number, c.answers))), key=distinct)
        remedy = " If none does, give capacity= or supervisors= a number."
        # Two that repeat may be a minimum and a maximum, or credits. One may name supervisors.
        if sum(distinct(c) < 1 for c in counts) > 1 + supervised:
            counts, remedy = [], f" Name it in columns={ {sheet.role: {'Capacity': '?'}} }.{remedy}"
        raise sheet.ask("Capacity", counts, remedy)
    capacity, first = dict[str, Seats](), dict[str, Cell]()
    for cell, least, most in sheet.rows(name, minima, maxima):
        if not cell.subject(sheet.role[:-1]):
            continue
        lower, upper = default if default and not most.text else (0, None)
        remedy = 'Write a number or "unlimited", or fill every gap with capacity=.'
        if (most.text or not (default or cell.key in settled)) and most.name("capacity", remedy):
            upper = None if most.key in NO_LIMIT else most.seats()
        lower = lower if least.key in NOTHING else least.seats() or 0
        if upper is not None and lower > upper:
            least.reject(f"the minimum {lower} is above the capacity {upper}. Lower it.")
        earlier = first.setdefault(cell.key, cell)
        if earlier is cell:
            capacity[cell.text] = lower, upper
        # A supervisor may have a row for each project, if the rows agree.
        elif of_platforms or capacity[earlier.text] != (lower, upper):
            cell.reject(f"{cell.text!r} is also in row {earlier.row}. Keep one row.")
    return capacity


def read_supervisors(
    given: Any, projects: Sheet | None, name: Column | None, platforms: Names, problems: Problems
) -> dict[str, Limit]:
    """A limit for each supervisor. `given` is a table, a dict, one bound for all, or None."""
    if given is None:
        return {}
    links: list[tuple[Cell, str]] = []  # (the supervisors' cell, the platform)
    linking = _linking(projects) if projects else []
    if isinstance(given, Sheet):
        fit = clues.overlap(given.unused(_counts(given)), clues.stock(linking))
        same_table = projects and projects.body == given.body
        who = given.need("Supervisor", [*SUPERVISOR, "name", "id"], {} if same_table else fit)
        seats = read_capacity(given, who, (0, None))
        if free := [person for person, limits in seats.items() if limits == (0, None)]:
            given.warn(f"there is no limit for {quoted(free)}.")
        if given.unused() and not (same_table or any(fit.values())):  # It lists their projects.
            for owner, cell in given.rows(who, given.need("Project", PLATFORM)):
                for part in platforms.split(cell.text, SEPARATORS + " "):
                    if platforms.find(part):
                        links.append((owner, part))
                    elif projects:  # With no list of platforms, it is one that nobody chose.
                        cell.reject(f"unknown platform {part!r}. {UNLISTED}")
    else:
        entries = given.items() if isinstance(given, Mapping) else ()
        seats = {tidy(str(who)): checks.seats(n, f"supervisors[{who!r}]") for who, n in entries}
    staff = Names(seats)
    if not links:
        if not projects:
            raise InputError("supervisors= needs platforms=, with a column of supervisors.")
        fit = {c: sum(bool(staff.within(text)) for text in c.answers) for c in linking}
        column = projects.need("Supervisor", SUPERVISOR, fit)
        links = [(cell, place.text) for cell, place in projects.rows(column, name)]
    if alone := [platform for cell, platform in links if not cell.text]:
        problems.warn(links[0][0].file, f"no supervisor's limit covers {quoted(alone)}.")
    held, spelt = defaultdict(set), dict[str, str]()
    for cell, platform in links:
        for person in staff.split(cell.text, SEPARATORS + "/&" if staff else ";"):
            if person in seats or not isinstance(given, Sheet | Mapping):
                held[spelt.setdefault(key(person), person)].add(platform)
            else:
                cell.reject(f"unknown supervisor {person!r}. Add them to the supervisors.")
    for person in seats:
        if seats[person][0] and person not in held:
            problems.add("supervisors", f"{person!r} has a minimum but no project. Give them one.")
    return {
        person: Limit(seats.get(person) or checks.seats(given, "supervisors"), held[person])
        for person in held
    }


def _linking(projects: Sheet) -> Columns:
    """The columns that may name supervisors. Numbers match by chance, so they need the header."""
    if named := projects.named.get("Supervisor"):
        return projects.locate([named], "columns")
    headed = matches(projects, SUPERVISOR)
    return [c for c in projects.unused() if c in headed or not c.numeric]
