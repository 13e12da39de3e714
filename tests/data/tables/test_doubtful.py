"""Generated tables that invite a wrong guess. The first advice is right, or there is none."""

import random
from itertools import permutations

import pandas as pd
import pytest
from forms import as_advised, as_read, calls, text

import fairmatch_lite as fm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PROJECTS = "Project,Capacity\nKiln,2\nLoom,2\nForge,2\n"
ORDERS = sorted(map(list, permutations(["Kiln", "Loom", "Forge"])))
with_and_without = pytest.mark.parametrize("platforms", [None, PROJECTS])


@pytest.mark.parametrize(
    ("choices", "reason"),
    [
        ("aa,bb,cc\nbb,cc,dd\ncc,aa,dd\ndd,bb,aa\n", "people choose people"),
        ("Al,3;2;1\nBo,1;2;3\nCy,2;1;3\nDi,1;3;2\n", "people choose people"),
        ("r1,h1,h2\nr2,h2,h1\nr3,h1\nh1,r1,r3,r2\nh2,r2,r1\n", "people choose people"),
        ("Al,1,2,3\nBo,2,3,1\nCy,3,1,2\n", "may be ranks .* as well as platforms"),
        ("3,1,2,1,3,2\n1,2,3,3,1,1\n2,3,1,2,2,3\n", "neither people nor platforms have names"),
        (
            "ID,Answer\n1,K to L to F\n2,L to K to F\n3,F to L to K\n4,K to F to L\n",
            "repeat",
        ),
    ],
)
def test_an_absurd_guess_is_not_offered(files, choices, reason):
    with pytest.raises(fm.InputError, match=f"no guess is safe.*{reason}") as error:
        fm.read_tables(**files(choices=choices))
    assert not calls(error.value)


@pytest.mark.parametrize("scale", [(1, 2, 3), ("eager", "yes", "maybe")])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_long_rows_in_any_order_of_columns(files, order, scale):
    draw = random.Random(0)
    rankings = [draw.sample(["Kiln", "Loom", "Forge", "Dye", "Wax"], 3) for _ in range(9)]
    rows = [("Wer", "Was", "Wert")]
    rows += [
        (f"r{n}", *pair) for n, r in enumerate(rankings) for pair in zip(r, scale, strict=True)
    ]
    choices = text(*([row[i] for i in order] for row in rows))
    assert as_read(as_advised(**files(choices=choices))) == sorted(rankings)


@with_and_without
@pytest.mark.parametrize(
    "form",
    ["({}) ({}) ({})", "<{}> <{}> <{}>", "('{}', '{}', '{}')", "1. {} 2. {} 3. {}"]
    + [gap.join(["{}"] * 3) for gap in (" -> ", " → ", " - ", "、", "~", "#")],
)
def test_lists_in_one_cell(files, form, platforms):
    choices = text(("ID", "Answer"), *((n, form.format(*r)) for n, r in enumerate(ORDERS)))
    assert as_read(as_advised(**files(choices=choices, platforms=platforms))) == ORDERS


@pytest.mark.parametrize(
    "header", ["1er vœu,2e vœu", "第一志愿,第二志愿", "رغبة ١,رغبة ٢", "Wunsch 2,Wunsch 1"]
)
def test_counted_headers_give_the_order(files, header):
    arguments = files(choices=f"Name,{header}\na,Kiln,Loom\nb,Forge,Kiln\n", platforms=PROJECTS)
    first = "Kiln" if header.endswith("1") else "Forge"
    assert fm.read_tables(**arguments).choices("b")[0] == first


@with_and_without
@pytest.mark.parametrize(
    "choices",
    [
        "Name,Choice 1,Choice 2,Choice 3\na,Kiln,geen,geen\nb,Loom,Kiln,geen\nc,Forge,geen,geen\n",
        "Name,Project,Rank\na,Kiln,1\na,geen,2\na,geen,3\nb,Loom,1\nb,Kiln,2\n"
        "c,Forge,1\nc,geen,2\nc,geen,3\n",
    ],
)
def test_a_filler_in_any_language(files, choices, platforms):
    instance = as_advised(**files(choices=choices, platforms=platforms))
    assert as_read(instance) == [["Forge"], ["Kiln"], ["Loom", "Kiln"]]


def test_a_platform_may_be_called_none(files):
    with pytest.warns(UserWarning, match="'None' was taken as a platform"):
        instance = fm.read_tables(**files(choices="Name,Choice 1,Choice 2\na,None,K\nb,K,None\n"))
    assert instance.choices("a") == ("None", "K")


@with_and_without
def test_a_middle_choice_that_names_other_platforms(files, platforms):
    rankings = [[a, b, c] for (a, _, c), b in zip(ORDERS, ["Dye", "Wax"] * 3, strict=True)]
    choices = text(
        ("Name", "Top", "Next", "Last"), *((f"s{n}", *r) for n, r in enumerate(rankings))
    )
    assert as_read(as_advised(**files(choices=choices, platforms=platforms))) == sorted(rankings)


def test_an_unlisted_choice_is_kept_beside_one_capacity_for_all(files):
    tables = files(choices="Name,Choice 1,Choice 2\na,Dye,Kiln\n", platforms="Project\nKiln\n")
    instance = as_advised(**tables, capacity=2)
    assert instance.choices("a") == ("Dye", "Kiln")
    assert instance.capacity == {"Dye": (0, 0), "Kiln": (0, 2)}


@with_and_without
def test_unknown_words_are_listed_and_nothing_worse_is_offered(files, platforms):
    choices = "lid,stuk,bod\na,Kiln,graag\na,Loom,kan\nb,Kiln,kan\nb,Loom,graag\n"
    with pytest.raises(fm.InputError, match=r"read_as={'graag': '\?', 'kan': '\?'}") as error:
        fm.read_tables(**files(choices=choices, platforms=platforms))
    assert "Best guess" not in str(error.value)


@with_and_without
def test_a_row_for_each_day_under_foreign_headers(files, platforms):
    rows = [(day, who) for who in "abc" for day in ("ma", "di")]
    rows = [(*row, *ranking[:2]) for row, ranking in zip(rows, ORDERS, strict=True)]
    choices = text(("Dag", "Leerling", "Keuze 1", "Keuze 2"), *rows)
    with pytest.raises(fm.InputError, match="one lottery for each 'Dag'"):
        fm.read_tables(**files(choices=choices, platforms=platforms))


def test_three_files_of_numbers_with_comments_and_no_headers(files):
    tables = files(
        choices="# May\n1 1 2\n2 2 3 1\n3 3\n4 1 3\n5 2 1\n",
        platforms="1 2 1\n2 1 1\n3 2 2\n",
        supervisors="1 3\n2 2\n",
    )
    instance = as_advised(**tables)
    assert (len(instance.items), instance.choices("2")) == (5, ("2", "3", "1"))
    assert instance.limits == {"1": fm.Limit(3, ["1", "2"]), "2": fm.Limit(2, ["3"])}


@pytest.mark.parametrize(
    "other",
    [
        {"Kiln": [0, 1, 1], "Loom": 1},
        {"Kiln": [2, 1, 1], "Loom": 1, "Dye": 1},
        {"Project": "Loom"},
        {"Year": [1, 2, 1], "Age": 19},
    ],
)
def test_the_sheet_with_rankings_is_the_best_guess(tmp_path, other):
    people = pd.DataFrame({"Student": ["ana", "bo", "cy"]})
    with pd.ExcelWriter(path := tmp_path / "b.xlsx") as book:
        people.assign(**other).to_excel(book, sheet_name="A", index=False)
        people.assign(Kiln=[1, 2, 1], Loom=[2, 1, 2]).to_excel(book, sheet_name="B", index=False)
    assert as_advised(choices=path).preferences["bo"] == (("Loom",), ("Kiln",))


@pytest.mark.parametrize(
    ("rows", "first"), [("a,3,1,0\nb,1,3,0\nc,3,2,2\n", "Kiln"), ("a,2,1,0\nb,0,1,2\n", "Loom")]
)
def test_a_zero_marks_scores_unless_the_rest_are_rankings(files, rows, first):
    assert as_advised(**files(choices="Name,Kiln,Loom,Forge\n" + rows)).choices("a")[0] == first


def test_in_a_grid_everybody_may_want_another_platform(files):
    choices = "Name,K,L,F,W\na,1,,,\nb,,1,,\nc,,,1,\nd,,,,1\n"
    assert as_read(fm.read_tables(**files(choices=choices))) == [["F"], ["K"], ["L"], ["W"]]
