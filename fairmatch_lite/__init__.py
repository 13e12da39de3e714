"""Fair lotteries for matching: quotas hold in every draw, and promises hold in the odds.

The methods are those of Panda, Louis and Nimbhorkar, "Individual Fairness under Varied Notions
of Group Fairness in Bipartite Matching: One Framework to Approximate Them All".
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._plumbing.numbers import fraction
from .audit import Audit, audit
from .errors import Infeasible, InputError
from .instance import Instance, Limit
from .lottery import Lottery
from .solve import Trace, solve, trace

if TYPE_CHECKING:
    from .data import read_panel, read_preflib, read_tables

__version__ = "1.1.1"

__all__ = [
    "Audit",
    "Infeasible",
    "InputError",
    "Instance",
    "Limit",
    "Lottery",
    "Trace",
    "audit",
    "fraction",
    "read_panel",
    "read_preflib",
    "read_tables",
    "solve",
    "trace",
]


def __getattr__(name: str) -> object:
    """Load the readers when they are first used, since they bring in pandas."""
    if name != "data" and name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    data = import_module(".data", __name__)
    return getattr(data, name, data)


def __dir__() -> list[str]:
    return list({*globals(), *__all__})
