"""An instance from a PrefLib file (Mattei and Walsh 2013): soc, soi, toc, toi or cat."""

import re
from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from ..._plumbing import checks
from ..._plumbing.names import Id
from ...errors import InputError, warn
from ...instance import Instance
from . import files

KINDS = ("soc", "soi", "toc", "toi", "cat")
_TIER = r"\{ *(?:\d{1,9}(?: *, *\d{1,9})* *)?\}|\d{1,9}"
_LINE = re.compile(rf"(\d{{1,30}}) *: *((?:{_TIER})(?: *, *(?:{_TIER}))*|)")


def read_preflib(
    path: files.FilePath,
    *,
    capacity: Any = None,
    demand: int = 1,
    top: int | None = None,
    encoding: str | None = None,
) -> Instance:
    """Voters become the items 1, 2, 3, … and alternatives the platforms.

    Platforms take the alternatives' names, or their numbers if a name is missing or repeated.

    Args:
        capacity: every platform's seats, as upper or (lower, upper), or a dict by platform.
        demand: the most seats that each voter may hold.
        top: keep only the first tiers or categories. By default all are kept, even one
            called "No". Only a category of conflicts is left out.
        encoding: that of a file which is not Unicode. The default is Windows-1252.
    """
    if top is not None and not (top := checks.whole(top, "top")):
        raise InputError("top counts tiers from 1. Leave it out to keep them all.")
    text = files.decode(files.read_bytes(path), path, encoding)
    lines = [" ".join(line.split()) for line in text.split("\n")]
    notes = (line.lstrip("# ").partition(":") for line in lines if line.startswith("#"))
    header = {name.strip().upper(): value.strip() for name, _, value in notes}
    kind = header.get("DATA TYPE", Path(path).suffix[1:]).lower()
    if kind not in KINDS:
        raise InputError(f"{path} has the data type {kind!r}. Use one of {', '.join(KINDS)}.")

    def stated(name: str) -> int:
        if not re.fullmatch(r"\d{1,30}", header.get(name, "")):
            raise InputError(f"{path} needs a line '# {name}: n'. Use PrefLib's current format.")
        return int(header[name])

    size = stated("NUMBER ALTERNATIVES")
    files.within(files.MOST_ITEMS, size, "alternatives", path)
    names: dict[int, Id] = {n: header.get(f"ALTERNATIVE NAME {n}", "") for n in range(1, size + 1)}
    if len(set(names.values()) - {""}) < size:
        names = {n: n for n in names}

    conflicts = set()
    for n in range(len(header) - 1)[:top]:
        name = header.get(f"CATEGORY NAME {n + 1}", "")
        if re.match(r"(?i)conflict|coi\b", name):
            conflicts.add(n)
            warn(f"{path}: the category {name!r} was left out, so that nobody is seated there.")
        elif top is None and n and re.match(r"(?i)(?!no answer$)not?\b", name):
            warn(f"{path}: the category {name!r} counts as a choice. If it is none, pass top={n}.")

    ballots: list[list[list[Id]]] = []
    edges = 0
    for number, line in enumerate(lines, 1):
        if not line or line.startswith("#"):
            continue
        where = f"{path}, line {number}"
        if not (match := _LINE.fullmatch(line)):
            raise InputError(f"{where}: {line[:40]!r} is not an order. Write it as '2: 1,{{3,4}}'.")
        voters = int(match[1])
        tiers = [list(map(int, re.findall(r"\d+", t))) for t in re.findall(_TIER, match[2])]
        listed = list(chain(*tiers))
        if len(names.keys() & listed) < len(listed):
            raise InputError(f"{where}: list each of the alternatives 1 to {size} at most once.")
        if kind in ("soc", "toc") and len(listed) < size:
            raise InputError(f"{where}: a {kind} order lists all {size} alternatives. Complete it.")
        # Counted before the line is repeated for each of its voters.
        edges += voters * sum(map(len, tiers[:top]))
        files.within(files.MOST_ITEMS, len(ballots) + voters, "voters", where)
        files.within(files.MOST_EDGES, edges, "choices", where)
        # An empty category keeps its place.
        kept = [
            [names[n] for n in tier if place not in conflicts]
            for place, tier in enumerate(tiers[:top])
        ]
        ballots += [kept if any(kept) else []] * voters
    if len(ballots) != (voters := stated("NUMBER VOTERS")):
        raise InputError(
            f"{path} announces {voters:,} voters but lists {len(ballots):,}. "
            "Get a whole copy, or correct NUMBER VOTERS."
        )
    if capacity is not None and not isinstance(capacity, Mapping):
        capacity = dict.fromkeys(names.values(), checks.seats(capacity, "capacity"))
    preferences = dict(enumerate(ballots, 1))
    demands = dict.fromkeys(preferences, checks.whole(demand, "demand"))
    return Instance(preferences, capacity=capacity, demand=demands, platforms=names.values())
