"""The keywords of `read_tables` that say how to read, checked and in one form."""

from collections.abc import Mapping
from typing import Any

from ..._plumbing import checks
from ...errors import InputError
from .cells import Keywords, key, tidy

USES = {  # what columns= may name in each table
    "platforms": ("Project", "Capacity", "Min", "Supervisor"),
    "supervisors": ("Supervisor", "Capacity", "Min", "Project"),
    "attributes": ("Student",),
    "quotas": ("Project", "Attribute", "Value", "Min", "Max"),
    "promises": ("Student", "Top", "Project", "Min", "Max"),
}
ALLOWED = {
    "numbers": ("ranks", "scores"),
    "packed": ("order", "tie", "name"),
    "unranked": ("last",),
    "transposed": (True, False),
}


class Told:
    """What the user said. `given` lacks the keywords that were left at their defaults.

    `kind` is "ranked", "grid", "long" or "", `chosen` are its columns, and `ties` its inner lists.
    `meanings` is `read_as` for the choices, and `by_column` the rest of it, both by key.
    """

    def __init__(self, given: Keywords) -> None:
        for name, allowed in ALLOWED.items():
            if given.get(name) not in (None, *allowed):
                raise InputError(f"{name} must be one of {allowed}, not {given[name]!r}.")
        self.numbers, self.packed, self.unranked, self.transposed = map(given.get, ALLOWED)
        seats = given.get("capacity", {})
        self.capacity = dict(seats) if isinstance(seats, Mapping) else {"*": seats}
        self.columns = {}
        for role, uses in checks.entries(given.get("columns"), "columns"):
            checks.known(role, USES, "table", "columns")
            self.columns[role] = dict(checks.entries(uses, "columns"))
            for use in self.columns[role]:
                checks.known(use, USES[role], "use", "columns")

        kinds = [kind for kind in ("ranked", "grid", "long") if _listed(given.get(kind))]
        self.kind = kinds[0] if kinds else ""
        tiers = _listed(given.get(self.kind))
        self.chosen = [name for tier in tiers for name in _texts(tier)]
        self.ties = [_texts(tier) for tier in tiers if checks.is_collection(tier)]
        if kinds[1:] or (self.kind == "long" and self.chosen[2:]):
            raise InputError("Give only one of ranked=, grid= and long=[platforms, ranks].")
        self.item = _texts(given["item"]) if "item" in given else None
        self.vetoes = _texts(given["vetoes"]) if "vetoes" in given else None
        self.groups = _texts(given.get("groups"))

        read_as = dict(checks.entries(given.get("read_as"), "read_as"))
        self.by_column = {
            str(name): _meanings(read_as.pop(name))
            for name in list(read_as)
            if isinstance(read_as[name], Mapping)
        }
        self.meanings = _meanings(read_as)
        self.header = {
            role: [checks.whole(row, "header") for row in rows if row is not False]
            for role, rows in _by_table(given.get("header"), "header").items()
        }
        self.skip = _by_table(given.get("skip"), "skip")

    def meaning(self, text: str) -> str | None:
        """What a choice or an answer stands for. None gives no seat."""
        return self.meanings.get(key(text), text)

    def skipping(self, rows: list) -> Keywords:
        """The keyword that leaves out these rows of the choices too."""
        return {"skip": {"choices": self.skip.get("choices", []) + rows}}


def _listed(given: Any) -> list[Any]:
    """One alone need not be in a list."""
    return list(given) if checks.is_collection(given) else [] if given is None else [given]


def _texts(given: Any) -> list[str]:
    return list(map(_text, _listed(given)))


def _text(given: Any) -> str:
    if given is None or checks.is_collection(given):
        raise InputError(f"A keyword has {given!r} where it takes a text or a number.")
    return tidy(str(given))


def _meanings(given: Mapping) -> Keywords:
    return {
        key(tidy(str(text))): None if meant is None else _text(meant)
        for text, meant in given.items()
    }


def _by_table(given: Any, where: str) -> dict[str, Any]:
    """A value that is not a dict is about the choices."""
    tables = given if isinstance(given, Mapping) else {"choices": given}
    for role in tables:
        checks.known(role, ["choices", *USES], "table", where)
    return {role: _listed(value) for role, value in tables.items() if value is not None}
