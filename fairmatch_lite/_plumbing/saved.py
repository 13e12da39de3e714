"""The saved form of a lottery: versioned JSON, described in docs/checking-a-draw.md."""

import json
import os
import secrets
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import Any

from . import checks
from .errors import InputError
from .names import Edge, Fields, in_order
from .options import METHODS, Options

FilePath = str | os.PathLike[str]
FORMAT = "fairmatch-lite lottery"
VERSION = 2
FIGURES = ("upper_bound", "proven_bound", "relaxation", "share_guaranteed", "level")
RESULT = ("method", *FIGURES, "finished")


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"Expected the path of a file, not {path!r:.80}.")
    return os.path.expanduser(path)


def write_atomically(path: FilePath, content: bytes) -> None:
    """Replace a file in one move, so that a failure leaves the old one whole."""
    target = Path(os.path.realpath(as_path(path)))
    if os.path.exists(target) and not target.is_file():
        raise InputError(f"Cannot write {path}: it is not a file. Add a file's name.")
    scratch = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with open(scratch, "xb") as file:
            if target.is_file():  # a private file stays private
                scratch.chmod(target.stat().st_mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


def encode(lottery: Fields) -> Fields:
    """A lottery's fields as plain data, in the oldest version that can hold them.

    So a lottery that version 1 could save keeps its fingerprint, and opens in every release.
    """
    # Lists of records, not objects: JSON keys are text, and 7 must not come back as "7".
    instance, options, shortfall = lottery["instance"], lottery["options"], lottery["shortfall"]
    result = {name: lottery[name] for name in RESULT}
    # Always floats, since 1 and 1.0 would have different fingerprints.
    result |= {name: float(result[name]) for name in FIGURES if result[name] is not None}
    content: Fields = {
        "format": FORMAT,
        "version": 1,
        "instance": {
            "platforms": instance.platforms,
            "items": [
                [item, tiers, instance.groups[item], instance.demand[item]]
                for item, tiers in instance.preferences.items()
            ],
            "capacity": [[platform, *seats] for platform, seats in instance.capacity.items()],
            "quotas": [[*cell, *seats] for cell, seats in instance.quotas.items()],
            "promises": [
                [item, wish if isinstance(wish, int) else in_order(wish), *odds]
                for (item, wish), odds in instance.promises.items()
            ],
        },
        "options": asdict(options) if options else None,
        "result": result,
        "tickets": lottery["tickets"],
        "matchings": lottery["matchings"],
    }
    if (
        instance.limits
        or instance.unranked
        or not all(map(all, instance.preferences.values()))
        or (options and (options.objective == "serial" or options.min_size == "max"))
        or shortfall is not None
    ):
        content["version"] = 2
        content["instance"]["limits"] = [
            [name, *limit.seats, limit.platforms, limit.group, limit.each_item]
            for name, limit in instance.limits.items()
        ]
        content["instance"]["unranked"] = list(instance.unranked.items())
        result["shortfall"] = None if shortfall is None else float(shortfall)
    return content


def fingerprint(content: Fields) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return sha256(text.encode("ascii")).hexdigest()


def save(lottery: Fields, path: FilePath) -> None:
    content = encode(lottery)
    content["fingerprint"] = fingerprint(content)
    matchings = content.pop("matchings")

    def dump(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    # One matching to a line, so that a person can find the winner.
    lines = [f"{dump(key)}: {dump(value)}," for key, value in content.items()]
    lines += ['"matchings": [', ",\n".join(map(dump, matchings)), "]"]
    write_atomically(path, "\n".join(["{", *lines, "}\n"]).encode("utf-8", "backslashreplace"))


def load(path: FilePath, make_instance: Any, make_limit: Any) -> Fields:
    """The fields of the lottery saved at `path`. The classes stand above, so are passed in."""
    file = Path(as_path(path))
    try:
        content = json.loads(file.read_bytes(), object_pairs_hook=_without_repeats)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is truncated, or is not a saved lottery ({error}).") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path} is not a saved lottery. Load a file that Lottery.save wrote.")
    version = content.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{path} has format version {version}, newer than this release reads ({VERSION}). "
            "Upgrade fairmatch-lite."
        )
    try:
        stated = content.pop("fingerprint")
        fields = _decode(content, make_instance, make_limit)
        # Written out again, so that the fingerprint vouches for the lottery that will be drawn,
        # and the file can show a reader nothing else.
        again = encode(fields)
        if stated != fingerprint(again):
            raise InputError("its content does not match its fingerprint, so it has been changed.")
        if content != json.loads(json.dumps(again)):
            raise InputError("it has entries that Lottery.save does not write, or not in order.")
    except KeyError as error:
        raise InputError(f"{path} is inconsistent: the entry {error} is missing.") from error
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{path} is inconsistent: {error}") from error
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> Fields:
    # A person would read the first "tickets" of two, and Python the last.
    if len(entries := dict(pairs)) < len(pairs):
        raise ValueError("an entry appears twice")
    return entries


def ranked_pairs(instance: Any, matching: Any, where: str) -> list[Edge]:
    """A matching's pairs, each of which must be an edge of the instance, and listed once."""
    if not checks.is_collection(matching):
        raise InputError(f"{where}: expected (item, platform) pairs, not {matching!r}.")
    edges = []
    for pair in matching:
        item, platform = checks.pair(pair, "(item, platform)", where)
        edge = checks.identifier(item, where), checks.identifier(platform, where)
        if edge not in instance.ranks:
            raise InputError(f"{where} seats {item!r} in {platform!r}, which it did not rank.")
        edges.append(edge)
    if len(set(edges)) < len(edges):
        raise InputError(f"{where} lists the same seat twice.")
    return edges


def _decode(content: Fields, make_instance: Any, make_limit: Any) -> Fields:
    if content["version"] not in (1, 2):
        raise InputError(f"there is no format version {content['version']!r}.")
    saved = {"limits": [], "unranked": [], **content["instance"]}
    instance = make_instance(
        preferences={item: tiers for item, tiers, _, _ in saved["items"]},
        groups={item: groups for item, _, groups, _ in saved["items"]},
        demand={item: demand for item, _, _, demand in saved["items"]},
        capacity={platform: seats for platform, *seats in saved["capacity"]},
        quotas={(platform, group): seats for platform, group, *seats in saved["quotas"]},
        promises={
            (item, frozenset(wish) if isinstance(wish, list) else wish): odds
            for item, wish, *odds in saved["promises"]
        },
        platforms=saved["platforms"],
        limits={name: make_limit((lo, hi), *rest) for name, lo, hi, *rest in saved["limits"]},
        unranked=dict(saved["unranked"]),
    )
    for name in ("items", "capacity", "quotas", "promises", "limits", "unranked"):
        if len(saved[name]) != len(getattr(instance, name)):
            raise InputError(f"an entry of its {name} is listed twice.")
    matchings = [
        ranked_pairs(instance, matching, f"matching {number}")
        for number, matching in enumerate(content["matchings"], 1)
    ]
    tickets = checks.tickets(content["tickets"], len(matchings))
    if not all(tickets):
        raise InputError("each matching must hold at least one ticket.")
    result = {name: content["result"][name] for name in RESULT}
    result["shortfall"] = content["result"].get("shortfall")
    for name in (*FIGURES, "shortfall"):
        if result[name] is not None or name == "relaxation":
            checks.number(result[name], name)
    if result["method"] not in (None, *METHODS) or not isinstance(result["finished"], bool):
        raise InputError('its "method" or "finished" is not one that solve gives.')
    options = None if content["options"] is None else Options(**content["options"])
    return dict(instance=instance, tickets=tickets, matchings=matchings, options=options, **result)
