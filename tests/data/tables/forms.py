"""Generated forms in many shapes, each with the rankings that it was written from."""

import csv
import random
from itertools import product

import fairmatch_lite as fm

NAMINGS = {
    "words": ["Kiln", "Loom", "Forge", "Press", "Lathe", "Dye", "Wax"],
    "titles": ["Robot Arm", "Seed Bank", "Bee Count", "Solar Boat", "Old Maps", "Bus Stop", "Reef"],
    "codes": [f"P{n}" for n in range(1, 8)],
    "numbers": [str(n) for n in range(101, 108)],
}
FORENAMES = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo"]
NAMES = [" ".join(name) for name in product(FORENAMES, ["Oak", "Elm", "Ash", "Yew"])]
HEADERS = {
    "counted": ["1st choice", "2nd choice", "3rd choice"],
    "foreign": ["Keuze 1", "Keuze 2", "Keuze 3"],
    "wordy": ["Dearest wish of all", "Runner-up", "Fallback"],
}
LISTS = {"semicolons": ";".join, "printed": str, "braces": lambda r: "{" + "} {".join(r) + "}"}
SCALES = {
    "ranks": ["1", "2", "3"],
    "places": ["1st", "2nd", "3rd"],
    "points": ["1,200", "800", "50"],
    "words": ["Very keen", "Interested", "If need be"],
}
SHAPES = [*HEADERS, *LISTS, "headerless", *product(["grid", "long"], SCALES)]


def form(seed, folder):
    """Writes the files. Returns the arguments of `read_tables`, and everybody's ranking."""
    draw = random.Random(seed)
    shape = SHAPES[seed % len(SHAPES)]
    platforms = NAMINGS[draw.choice(list(NAMINGS))]
    size, listed = draw.randint(12, 30), draw.random() < 0.5
    rankings = [draw.sample(platforms, draw.choice([2, 3, 3])) for _ in range(size)]
    names = draw.sample(NAMES, size)
    if shape[0] != "long" and draw.random() < 0.3:
        names[-1] = names[2]  # namesakes
    about = {draw.choice(["Name", "Student", "Naam"]): names}
    if shape != "headerless":
        extras = {
            "Number": [str(52000 + 7 * n) for n in range(size)],
            "Major": [draw.choice(["Law", "Art", "Music"]) for _ in range(size)],
        }
        about |= {title: cells for title, cells in extras.items() if draw.random() < 0.4}
    people = list(zip(*about.values(), strict=True))

    if shape in LISTS:
        header, answers = ["Studios"], [[LISTS[shape](ranking)] for ranking in rankings]
    elif shape[0] == "grid":
        header = platforms
        cells = [dict(zip(ranking, SCALES[shape[1]], strict=False)) for ranking in rankings]
        answers = [[row.get(platform, "") for platform in platforms] for row in cells]
    elif shape[0] == "long":
        header = draw.choice([["Project", "Bid"], ["Thema", "Wert"]])
        pairs = [list(zip(ranking, SCALES[shape[1]], strict=False)) for ranking in rankings]
        people = [person for person, held in zip(people, pairs, strict=True) for _ in held]
        answers = [pair for held in pairs for pair in held]
    else:
        header, answers = HEADERS.get(shape, []), [(ranking + [""])[:3] for ranking in rankings]
    rows = [[*person, *answer] for person, answer in zip(people, answers, strict=True)]
    tables = {"choices": [[*about, *header]] * (shape != "headerless") + rows}
    if listed:
        known = platforms[: -1 if draw.random() < 0.3 and shape[0] != "grid" else None]
        header = draw.choice([[["Project", "Capacity"]], [["Atelier", "Places libres"]], []])
        tables["platforms"] = header + [[platform, 5] for platform in known]
    for role, rows in tables.items():
        with (folder / f"{role}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return {role: folder / f"{role}.csv" for role in tables}, sorted(rankings)


def as_read(instance):
    """Everybody's ranking, to compare with those of `form`."""
    return sorted(["=".join(tier) for tier in tiers] for tiers in instance.preferences.values())


def calls(error):
    """The calls that an error offers, the best guess first."""
    return [line.strip() for line in str(error).splitlines() if line.startswith("    fm.")]


def as_advised(**arguments):
    """What somebody gets who pastes the first advice."""
    try:
        return fm.read_tables(**arguments)
    except fm.InputError as error:
        return eval(calls(error)[0])


def text(*rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)
