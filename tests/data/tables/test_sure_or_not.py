"""Generated tables on either side of the line between reading at once and asking."""

import pytest
from forms import as_advised

import fairmatch_lite as fm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PROJECTS = "Project,Capacity\nK,2\nL,2\nF,2\n"
CODES = "Project,Capacity\n1,2\n2,2\n3,2\n"


@pytest.mark.parametrize(
    ("choices", "keywords", "first"),
    [
        ("Name,First\na,K\nb,L\n", {}, "K"),
        ("Name,Major,First\na,Law,K\nb,Art,L\n", {"platforms": PROJECTS}, "K"),
        ("Name,1,2\na,K,L\nb,F,W\nc,L,D\n", {}, "K L"),
        ("Name,Choice 1,Choice 2\na,K,K\nb,L,L\n", {}, "K"),
        ("Name,Choice 1,Choice 2\na,K,\nb,L,\n", {}, "K"),
        ("Name,Wahl 1,Wahl 2\na,3,1\nb,1,2\n", {"platforms": CODES}, "3 1"),
        ("Name,Choice 1,Q1,Q2\na,3,1,2\nb,1,2,3\n", {"platforms": CODES}, "3"),
        ("Name,Choice 1,Choice 2\na,2,1\n", {"numbers": "ranks"}, "Choice_2 Choice_1"),
        ("a,K,L\nb,L,F\nc,F,K\n", {"header": False}, "K L"),
        ("Name,Project,Rank,Score\na,K,1,1\na,L,2,9\n", {}, "K L"),
        ("Name,Project,Rank,Score\na,K,1,1\na,L,2,9\n", {"numbers": "scores"}, "L K"),
        ("Name,Course,Project,Rank\na,BSc,K,1\na,BSc,L,2\n", {"platforms": PROJECTS}, "K L"),
        ("Name,Studio,Rank\na,K,1\na,L,2\n", {"platforms": PROJECTS}, "K L"),
        ("Name,Rate [Year],Rate [K]\na,1,2\n", {"numbers": "ranks"}, "Year K"),
        ("Name,Major,K\na,Law,5\n", {"numbers": "scores"}, "K"),
        ("Name,Exam 1,Exam 2,Tick [K],Tick [L]\na,61,72,1,0\nb,55,90,1,1\nc,43,88,0,1\n", {}, "K"),
        ("Name,Day 1,Day 2,K,L,F\na,no,no,1,0,0\nb,yes,yes,0,1,1\n", {}, "K"),
        (
            "Name,Exam 1,Exam 2,K,L\na,61,72,2nd,1st\nb,55,90,1st,2nd\n",
            {"platforms": PROJECTS},
            "L K",
        ),
        ("Name,Sent,Wahl 1,Wahl 2\na,1:02:3,3,1\nb,2:01:1,1,2\n", {"platforms": CODES}, "3 1"),
    ],
)
def test_read_at_once(files, choices, keywords, first):
    instance = fm.read_tables(**files(choices=choices, **keywords))
    assert [p.replace(" ", "_") for p in instance.choices("a")] == first.split()


@pytest.mark.parametrize(
    ("choices", "keywords"),
    [
        ("Name,1,2\na,good,bad\nb,bad,good\n", {}),
        ("Name,Choice 1,Choice 2\n" + "".join(f"s{n},ok,ok\n" for n in range(5)), {}),
        ("Name,Choice 1,Choice 2\na,1st,2nd\nb,2nd,1st\nc,K,1st\n", {"item": "Name"}),
        ("Name,Skill 1,Skill 2\na,C,Go\nb,Go,C\n", {}),
        ("Name,1st choice term 1,1st choice term 2\na,K,L\nb,L,K\n", {"platforms": PROJECTS}),
        ("Name,Drives,K,L,F\na,1,yes,no,yes\nb,0,no,yes,no\n", {}),
        ("Name,Rate [K],Rate [L],Drives\na,1,0,1\nb,0,1,0\n", {}),
        ("Name,Mon [K],Mon [L],Tue [K],Tue [L]\na,1,0,0,1\n", {}),
        ("Name,Mon [K],Mon [L],Tue [K],Tue [L]\na,1,0,0,1\n", {"platforms": PROJECTS}),
        ("Name,K,L,Dye\na,1,0,1\nb,0,1,1\n", {"platforms": PROJECTS}),
        ("a,1,0\nb,0,1\n", {"header": False}),
    ],
)
def test_asked(files, choices, keywords):
    with pytest.raises(fm.InputError, match="which columns hold the choices"):
        fm.read_tables(**files(choices=choices, **keywords))


def test_the_guess_follows_the_numbers_in_the_headers(files):
    instance = as_advised(**files(choices="Name,Wunsch 2,Wunsch 1\na,L,K\nb,K,F\n"))
    assert instance.choices("a") == ("K", "L")
