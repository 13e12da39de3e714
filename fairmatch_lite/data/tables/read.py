"""An instance from your own spreadsheets. The layouts are described in docs/formats.md."""

import inspect
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from numbers import Integral
from typing import Any, Literal

from ..._plumbing import checks
from ...display import Table, count, listing
from ...errors import InputError, warn
from ...instance import Instance
from . import attributes, bounds, files, ids, unread
from .cells import Keywords, Problems, key, number, ordinal, quoted, tidy
from .choices import read_choices
from .guessing import Attempt, best_guess, ranking
from .keywords import Told
from .names import Names
from .opening import Opened, Source, open_sheet
from .platforms import CAPACITY, NAME, SUPERVISOR, read_capacity, read_names, read_supervisors
from .sheets import ITEM, PLATFORM, Sheet, exactly, fits, mark

NO_TABLE = {"promises": Mapping, "supervisors": Mapping | Integral}  # what may stand for one


def read_tables(
    choices: Source,
    *,
    platforms: Source | None = None,
    quotas: Source | None = None,
    groups: str | Sequence[str] = (),
    attributes: Source | None = None,
    promises: Source | Mapping[int, Any] | None = None,
    item: str | Sequence[str] | None = None,
    ranked: Sequence[str | Sequence[str]] | None = None,
    numbers: Literal["ranks", "scores"] | None = None,
    encoding: str | None = None,
    supervisors: Source | Mapping[str, Any] | int | None = None,
    capacity: Any = None,
    unranked: Literal["last"] | None = None,
    grid: Sequence[str] | None = None,
    long: Sequence[str] | None = None,
    packed: Literal["order", "tie", "name"] | None = None,
    read_as: Mapping[Any, Any] | None = None,
    vetoes: Sequence[str] | None = None,
    header: int | Sequence[int] | Mapping[str, Any] | None = None,
    skip: Sequence[int | str] | Mapping[str, Any] = (),
    transposed: bool | None = None,
    columns: Mapping[str, Mapping[str, str | None]] | None = None,
) -> Instance:
    """Read tables, each a text file, a workbook, a pair (workbook, sheet name) or a DataFrame.

    Start with the tables alone. When the reader is unsure, its error gives its best guess as a call
    to paste. `fairmatch_lite.data.preview` shows what it makes of each column. One is named by its
    header or its letter, and "C:F" is a range. Every name comes back as text, and a group is named
    like "Gender: Female".

    Args:
        choices: ranked columns (Student, 1st choice, 2nd choice, …), long rows (Student,
            Project, Rank), or a grid with a column of ranks or scores for each platform.
        platforms: Project, Capacity and perhaps Min and Supervisor. Without it or `capacity`,
            seats are unlimited.
        quotas: Project, Attribute, Value, Min, Max. * is every platform or every value. A
            percentage is of the capacity: a maximum rounds down and a minimum up.
        groups: the columns that hold attributes. Those that the quotas name are always read.
        attributes: a class list, with the attributes if they are not beside the choices.
        promises: Student, Top, Min and perhaps Max; or one rule for everybody who chose
            something, such as {1: 0.25, 3: 0.9} for the first choice and the top three.
        item: the column of ids, or several to be joined. [] numbers the rows.
        ranked: the columns whose cells name platforms, best first. An inner list is a tie.
        numbers: whether the answers are "ranks" (smallest is best) or "scores" (largest is best).
        encoding: that of text files which are not Unicode. The default is Windows-1252.
        supervisors: the most seats across each supervisor's platforms: a table (Supervisor,
            Capacity), a dict, or one number for all.
        capacity: the seats of every platform for which no table gives any. A dict sets them by
            platform, whatever the table says, and "*" there stands for the rest.
        unranked: "last" lets people be seated outside their lists, but never against a veto.
        grid: the columns that are platforms.
        long: with a row for each choice, the column of platforms and that of ranks or answers.
        packed: several platforms in a cell are in "order", or a "tie", or are one "name".
        read_as: what choices or answers stand for, as in {"Klin": "Kiln", "yes": "1st"}. None
            gives no seat. An inner dict is for a column of any table: {"Sex": {"": "not stated"}}.
        vetoes: the columns that say where somebody must never sit.
        header: the number of the header's row, or several, or False if there is none. A dict
            gives it by table, as in {"platforms": False}.
        skip: rows to leave out, by number, and columns, by name. A dict gives them by table.
        transposed: whether the choices have a column for each person.
        columns: which column is which in the other tables, as in
            {"platforms": {"Project": "Code", "Capacity": "Plätze"}}. None says that there is none.

    Raises:
        InputError: listing every problem found, each with its file, row and column.

    >>> import pandas as pd
    >>> form = pd.DataFrame({"Student": ["007", "NA"], "1st choice": ["North", "north "]})
    >>> read_tables(form).edges
    (('007', 'North'), ('NA', 'North'))
    """
    attempt, doubts = _attempt(locals())
    if doubts:
        raise InputError(doubts)
    for message in attempt.problems.warnings:
        warn(message)
    return attempt.instance


def preview(choices: Source, **keywords: Any) -> Table:
    """How `read_tables` will read each column, given the same arguments.

    Its warnings and questions are the notes under the table, and are not raised. When there is a
    question, the columns are those of the best guess.

    >>> import pandas as pd
    >>> form = pd.DataFrame({"Name": ["Ada"], "Year": [2], "1st choice": ["Kiln"]})
    >>> preview(form).to_frame()["read as"].tolist()
    ['id', 'ignored', 'choices']
    """
    given = inspect.signature(read_tables).bind(choices, **keywords).arguments
    with warnings.catch_warnings(record=True, action="always") as caught:
        attempt, doubts = _attempt(given)
    title, notes, instance = "Not read yet", doubts.splitlines(), attempt.instance
    if not doubts:
        title, notes = instance.table().title, [ranking(instance, a) for a in instance.items[:3]]
    rest = "ignored" if instance else "not used so far"
    rows = []
    for role, sheet in attempt.sheets.items():
        for c in sheet:
            examples = dict.fromkeys(text[:30] for text in c.texts if text)
            if c.use or c.title or (examples and c.letter != "index"):
                rows.append((role, c.letter, c.title[:60], c.use or rest, listing(examples, 3)))
    notes += [str(warning.message) for warning in caught or ()] + attempt.problems.warnings
    return Table(title, ("table", "column", "header", "read as", "cells"), rows, notes, len(rows))


def _attempt(arguments: Keywords) -> tuple[Attempt, str]:
    defaults = read_tables.__kwdefaults__ or {}
    given = {name: v for name, v in arguments.items() if v is not defaults.get(name, ...)}
    # Answers come by table, and must not replace this one.
    if not isinstance(header := given.get("header", {}), Mapping):
        given["header"] = {"choices": header}
    return best_guess(partial(_read, opened={}), given)


def _read(attempt: Attempt, opened: Opened) -> Instance | None:
    """The instance, or None if the attempt met problems. It gets its sheets, by keyword."""
    given, sheets, problems = attempt.given, attempt.sheets, attempt.problems
    told = Told(given)
    # The name of the ids helps to find the header, unless it is a column's letter.
    who = ITEM + [
        exactly(name)[0] for name in told.item or () if len(name) > 2 or not name.isupper()
    ]
    for role, sign in {
        "choices": who,
        "platforms": PLATFORM + CAPACITY,
        "attributes": who,
        "supervisors": SUPERVISOR + CAPACITY,
        "quotas": bounds.ATTRIBUTE,
        "promises": who,
    }.items():
        source, header = given.get(role), told.header.get(role)
        if role in given and not isinstance(source, NO_TABLE.get(role, ())):
            sheet = open_sheet(source, role, sign, given.get("encoding"), problems, header, opened)
            sheet.named = told.columns.get(role, {})
            sheet.skip(told.skip.get(role, ()))
            sheets[role] = sheet
            if not sheet.body:
                if role not in ("quotas", "promises"):
                    raise InputError(f"{sheet}: there are no {role}. Add rows under the header.")
                sheet.warn("there are no rows under the header, so it sets no limits.")
    for name, meanings in told.by_column.items():
        if not (columns := [column for sheet in sheets.values() for column in sheet.called(name)]):
            raise InputError(f"In no table is a column headed {name!r}. Correct read_as=.")
        for column in columns:
            column.respell(meanings)
    if told.transposed:
        form = sheets["choices"]
        about = NAME + CAPACITY + SUPERVISOR[:2] + bounds.LOWER
        _, *others = form.unused() or form.columns
        # Beside people who give numbers, a column with none describes the platforms.
        wordy = [c for c in others if others[-1].numeric and not any(map(number, c.answers))]
        if extra := [c for c in others if fits(c.title, about) or c in wordy] + form.unheaded():
            mark(extra, "skipped")
            form.warn(f"{quoted(form.spell(extra))} was not taken for a person.")
        sheets["choices"] = form.transposed()

    arguments = _arguments(given, told, sheets, problems)
    for role, sheet in sheets.items():
        if role != "choices" and not sheet.named:
            sheet.check_headed()
    if problems.found:
        return None

    rankings = arguments["preferences"]
    unread.check(attempt, told, opened, rankings, Names(arguments["platforms"]))
    if idle := [name for name, tiers in rankings.items() if not tiers]:
        fate = "only a spare seat" if told.unranked else "no seat"
        problems.warnings.append(
            f"{count(len(idle), 'item')} chose nothing, and will get {fate}: {quoted(idle)}."
        )
    return Instance(**arguments)


def _arguments(
    given: Keywords, told: Told, sheets: dict[str, Sheet], problems: Problems
) -> Keywords:
    """The arguments of the instance."""
    form, projects = sheets["choices"], sheets.get("platforms")
    roster, quotas = sheets.get("attributes"), sheets.get("quotas")
    wanted = list(told.groups)
    people = [roster, form] if roster else [form]
    if quotas:
        kinds = quotas.need("Attribute", bounds.ATTRIBUTE)
        wanted += [text for text in kinds.texts if any(sheet.called(text) for sheet in people)]
    located = attributes.find_attributes(wanted, people, "groups")

    by_name = {
        tidy(str(platform)): checks.seats(n, "capacity") for platform, n in told.capacity.items()
    }
    seats = by_name.pop("*", None)
    named = Names(by_name).known
    name, names, capacity = None, Names(), {}
    if projects:
        naming = {"ranked": told.chosen, "long": told.chosen[:1]}.get(told.kind, [])
        said = form.locate(naming, told.kind) or [c for c in form if ordinal(c.title)]
        cells = (text for column in said or form.unused() for text in column.texts[:100])
        name, names = read_names(projects, cells, [] if told.kind == "ranked" else form.titles)
        with problems.noting():
            capacity = read_capacity(projects, name, seats, named, "supervisors" in sheets)
        names.known = named | names.known

    names, chosen, vetoes = read_choices(form, told, names)
    everybody = ids.everybody(form, roster)
    rankings = {spelt: chosen.get(person, []) for person, spelt in everybody.items()}
    groups, values = attributes.read_groups(located, everybody)

    if not projects:
        ranked = (platform for tiers in rankings.values() for tier in tiers for platform in tier)
        names = Names([*by_name, *(names.known.values() if told.unranked else ranked)])
    platforms = list(names.known.values())
    if seats and not projects:
        capacity = dict.fromkeys(platforms, seats)
    capacity |= {names.known[key(platform)]: by_name[platform] for platform in named.values()}
    if by_name and (free := [platform for platform in platforms if platform not in capacity]):
        problems.warn("capacity", f"there is no limit for {quoted(free)}.")
    arguments: Keywords = dict(
        preferences=rankings, groups=groups, capacity=capacity, platforms=platforms
    )
    if told.unranked:
        files.within(
            files.MOST_EDGES, len(everybody) * len(platforms), "choices", 'unranked="last"'
        )
        arguments["unranked"] = {
            spelt: set(platforms) - vetoes[person] for person, spelt in everybody.items()
        }
        if barred := sum(map(len, vetoes.values())):
            form.warn(
                f"{barred:,} of the answers rule a platform out for somebody, "
                "even as a last resort."
            )
    with problems.noting():
        staff = sheets.get("supervisors", given.get("supervisors"))
        arguments["limits"] = read_supervisors(staff, projects, name, names, problems)
    if quotas:
        with problems.noting():
            columns = quotas.need("Project", PLATFORM), kinds, quotas.need("Value", ["value|group"])
            arguments["quotas"] = bounds.settle(
                bounds.read_quotas(quotas, columns, names.known, capacity, values)
            )
    if promises := sheets.get("promises"):
        column = ids.id_column(promises, form)
        arguments["promises"] = bounds.settle(bounds.read_promises(promises, column, rankings))
    if isinstance(rule := given.get("promises"), Mapping):
        arguments["promises"] = {(a, k): rule[k] for k in rule for a in rankings if rankings[a]}
    return arguments
