"""The best guess: it keeps everybody, ends the questions, and fits on a screen."""

import io

import numpy as np
import pandas as pd
import pytest
from forms import SHAPES, as_read, calls, form

import fairmatch_lite as fm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PROJECTS = "Project,Capacity\nKiln,2\nLoom,2\nForge,2\n"


def asked(**arguments):
    with pytest.raises(fm.InputError) as error:
        fm.read_tables(**arguments)
    return str(error.value)


@pytest.mark.parametrize("seed", range(4 * len(SHAPES)))
def test_the_first_advice_keeps_every_person_and_choice(tmp_path, monkeypatch, seed):
    monkeypatch.chdir(tmp_path)
    arguments, rankings = form(seed, tmp_path.relative_to(tmp_path))
    try:
        instance = fm.read_tables(**arguments)
    except fm.InputError as error:
        assert sum(1 + len(line) // 100 for line in str(error).splitlines()) <= 24
        assert 1 <= len(calls(error)) <= 3
        instance, *others = map(eval, calls(error))  # None of them asks again.
        assert instance not in others
        assert f"Best guess: {len(rankings)} items, {len(instance.platforms)} pl" in str(error)
    assert as_read(instance) == rankings


def test_a_huge_table_gets_a_short_message():
    choices = pd.DataFrame(np.random.default_rng(0).integers(6, size=(20, 150)))
    message = asked(choices=choices.add_prefix("A long title of a project, number "))
    assert len(message) < 1500
    assert calls(message)[0].startswith("fm.read_tables(choices=choices, ")


def test_unlisted_platforms_are_reported_and_kept_with_no_seats(files):
    choices = "ID,Top,Mid,Low\n1,Kiln,Dye,Loom\n2,Loom,Wax,Forge\n3,Forge,Dye,Kiln\n4,Kiln,Loom,\n"
    message = asked(**files(choices=choices, platforms=PROJECTS))
    instance = eval(calls(message)[0])
    assert "'Dye', 'Wax'" in message
    assert instance.choices("1") == ("Kiln", "Dye", "Loom")
    assert (instance.capacity["Dye"], instance.capacity["Kiln"]) == ((0, 0), (0, 2))


def test_a_guess_never_lifts_a_capacity(files):
    arguments = files(choices="Name,Choice 1\na,Kiln\nb,Dye\n", platforms="Project\nKiln\n")
    for call in calls(asked(**arguments, capacity=3)):
        assert eval(call).capacity["Kiln"] == (0, 3)


@pytest.mark.parametrize(
    ("choices", "items"),
    [
        ("Voor,Achter,Nr,Choice 1\nPim,A,51,K\nLot,B,52,L\nPim,C,53,L\nJo,D,54,K\n", "51,52,53,54"),
        (
            "Date,Nom,Ini,Choice 1\n9:01,A,x,K\n9:02,B,x,L\n9:03,A,y,L\n9:04,C,y,K\n9:05,D,z,K\n",
            "A x,A y,B x,C y,D z",
        ),
        ("Time,Name,Year,Choice 1\n9:01,A,y,K\n9:02,B,y,L\n9:03,A,y,L\n", "A,B"),
        ("Name,Choice 1\nA,K\nA,K\nB,L\n", "1,2,3"),
        ("Name,K,L,F,W,D\nA,1,0,1,1,0\nA,1,0,1,1,0\nB,0,1,1,0,1\n", "A,B"),
        ("Student,Choice 1\n9,K\n9,L\n10,K\n", "1,2,3"),
        ("Student,Choice 1\na,K\n,L\nb,K\n", "1,2,3"),
        ("ID,Name,Email,Choice 1\n1,A,a@x,K\n2,B,b@x,K\n3,C,c@x,L\n4,A,a@x,L\n", "A,B,C"),
    ],
)
def test_only_a_second_answer_is_left_out(files, choices, items):
    assert eval(calls(asked(**files(choices=choices)))[0]).items == tuple(items.split(","))


@pytest.mark.parametrize("header", ["1st choice,2nd choice", "Project,Rank"])
def test_a_row_for_each_day_is_not_one_lottery(files, header):
    rows = [f"{who},{day},Kiln,1" for who in "abc" for day in ("mon", "tue")]
    message = asked(**files(choices="\n".join([f"Student,day,{header}", *rows])))
    assert "one lottery for each 'day'" in message and not calls(message)


def test_words_that_we_do_not_know_get_no_guess(files):
    message = asked(**files(choices="Name,Kiln,Loom\na,gern,zur Not\nb,gern,egal\n", grid="B:C"))
    assert "'egal', 'gern'" in message and not calls(message)


@pytest.mark.parametrize("grid", [None, ["B:E"], ["s_1", "s_2", "s_3"]])
def test_a_repeated_header_is_a_platform_of_its_own(files, grid):
    choices = "ID,s_1,s_2,s_3,s_1\na,5,2,1,4\nb,1,4,2,3\nc,3,3,5,1\n"
    instance = eval(calls(asked(**files(choices=choices, grid=grid)))[0])
    assert instance.platforms == ("s_1", "s_1 (E)", "s_2", "s_3")


@pytest.mark.parametrize("header", ["Wunsch 1,Wunsch 2", "1. volba,2. volba", "第1志望,第2志望"])
def test_counted_headers_over_listed_platforms_need_no_question(files, header):
    arguments = files(choices=f"Name,{header}\na,Kiln,Loom\nb,Forge,Kiln\n", platforms=PROJECTS)
    assert fm.read_tables(**arguments).choices("b") == ("Forge", "Kiln")


def test_a_person_called_id_is_no_header(files):
    choices = "who,Kiln,Loom\nhf,2,\ntc,4,1\nlm,3,0\nid,3,4\nmb,2,2\n"
    assert len(fm.read_tables(**files(choices=choices), numbers="scores").items) == 5


@pytest.mark.parametrize("filler", ["00:nothing more", "None", "noprefs"])
def test_a_filler_is_no_platform(files, filler):
    choices = f"Name,Choice 1,Choice 2,Choice 3\na,K,{filler},{filler}\nb,L,K,{filler}\n"
    choices += f"c,K,{filler},{filler}\nd,F,L,K\n"
    without, confirmed = map(eval, calls(asked(**files(choices=choices))))
    assert without.platforms == ("F", "K", "L") and filler in confirmed.platforms


def test_a_platform_that_all_rank_last_is_no_filler(files):
    rows = (f"s{n},{'K,L' if n % 2 else 'L,K'},F\n" for n in range(30))
    choices = "Name,Choice 1,Choice 2,Choice 3\n" + "".join(rows)
    assert fm.read_tables(**files(choices=choices)).platforms == ("F", "K", "L")


@pytest.mark.parametrize("between", ["} {", " ", "/", "_"])
def test_one_cell_lists_the_same_names_in_other_orders(files, between):
    orders = [("Kiln", "Loom", "Forge"), ("Loom", "Kiln", "Forge"), ("Forge", "Loom", "Kiln")]
    rows = (f"{n},{{{between.join(order)}}}\n" for n, order in enumerate(orders))
    instance = fm.read_tables(**files(choices="ID,Answer\n" + "".join(rows)), ranked=["Answer"])
    assert [instance.choices(item) for item in instance.items] == orders


def test_private_platforms_and_idle_keywords_are_refused(files):
    arguments = files(choices="ID,Answer\n1,Kiln~Loom\n2,Loom~Kiln\n3,Forge~Kiln\n4,Kiln~Dye\n")
    assert "hardly share a platform" in asked(**arguments, ranked=["Answer"])
    arguments = files(choices="ID,Choice 1\n1,Kiln~Loom\n2,Kiln~Loom\n")
    assert "packed= changed nothing" in asked(**arguments, packed="order")


@pytest.mark.parametrize(
    ("more", "less"),
    [
        *[(more, "800") for more in ("1,200", "1.234", "1 200", "1'200", "1,200.50", "1.200,50")],
        ("1,000,000", "999,999"),
        ("1,20,000", "80,000"),
        ("2", "1.125"),
        ("1,5", "1,250"),
        ("2", "0,875"),
    ],
)
def test_numbers_mean_what_the_person_saw(more, less):
    text = f"Student;Project;Points\na;Loom;{less}\na;Kiln;{more}\n"
    choices = pd.read_csv(io.StringIO(text), sep=";", dtype=str)
    assert fm.read_tables(choices).preferences == {"a": (("Kiln",), ("Loom",))}


def test_escapes_are_no_part_of_a_name(files):
    choices = "Name,Choice 1\na,Bo's Kiln_x000D_\nb,Bo&#39;s_x000D__x000A_Kiln\n"
    assert fm.read_tables(**files(choices=choices)).platforms == ("Bo's Kiln",)


@pytest.mark.parametrize(
    ("choices", "first"),
    [
        ("Al,4,K,L\nBo,6,L,F,K\nCy,4,F,K\nDi,5,K,F,L\n", ("K", "L")),
        ("0,132,1,2,3\n1,321,2,4,1\n2,30,3,1,4\n3,20,2,1,3\n", ("1", "2", "3")),
        ("Wer,Voeu1,Voeu2\na,K,L\nb,F,P\nc,W,K\nd,D,F\n", ("K", "L")),
        ("Wer,P_1,P_2\na,6,9\nb,8,7\nc,5,9\n", ("P_2", "P_1")),
        ("Name,Kiln,Loom\na,1,2\nb,2,1\nc,1,2\nd,1,2\n,5,7\n", ("Kiln", "Loom")),
    ],
)
def test_marks_and_totals_beside_the_choices(files, choices, first):
    instance = eval(calls(asked(**files(choices=choices)))[0])
    assert instance.choices(instance.items[0]) == first and len(instance.items) <= 4


def test_a_tick_is_a_first_choice(files):
    arguments = files(choices="Name,Kiln,Loom\na,✓,\nb,✓,✓\n", platforms=PROJECTS)
    assert eval(calls(asked(**arguments))[0]).choices("b") == ("Kiln", "Loom")


def test_roommates_whom_nobody_shares_are_no_platforms(files):
    choices = "Name,Mate 1,Mate 2,Kiln,Loom\na,p,q,1,2\nb,r,s,2,1\nc,t,,1,2\nd,p2,,2,1\n"
    arguments = files(choices=choices)
    assert eval(calls(asked(**arguments))[0]).platforms == ("Kiln", "Loom")


@pytest.mark.parametrize(
    "scale",
    [
        ("Eager", "Willing", "In a pinch", "Not willing"),
        ("yes", "maybe", "no response", "conflict"),
        ("Preferred", "Available", "Available but not preferred", "Unavailable"),
    ],
)
def test_the_guess_at_a_scale_of_words(files, scale):
    rows = (
        f"a,{studio},{word}\nb,{studio},{scale[0]}\n"
        for studio, word in zip("KLFW", scale, strict=False)
    )
    arguments = files(choices="Name,Project,Bid\n" + "".join(rows))
    assert eval(calls(asked(**arguments))[0]).preferences["a"] == (("K",), ("L",), ("F",))


def test_two_words_on_one_level_get_no_guess(files):
    message = asked(**files(choices="Name,Kiln,Loom\na,OK,(OK)\nb,(OK),OK\n", grid="B:C"))
    assert "read_as={'(OK)': '?', 'OK': '?'}" in message and not calls(message)


def test_a_call_that_would_fail_is_not_offered(files):
    arguments = files(
        choices="Name,Kiln,Loom\na,1,2\n", platforms="Project,Seats\nKiln,x\nLoom,1\n"
    )
    message = asked(**arguments)
    assert "Assuming {'numbers': 'ranks'}" in message and "'x' is not a count" in message
    assert not calls(message)


def test_empty_entries_in_keywords(files):
    arguments = files(choices="Name,Choice 1\na,Kiln\n", platforms=PROJECTS)
    instance = fm.read_tables(**arguments, columns={"platforms": None}, capacity={"": 1})
    assert instance == fm.read_tables(**arguments)
