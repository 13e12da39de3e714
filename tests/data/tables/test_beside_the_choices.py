"""Generated tables in which other columns stand beside the choices, or look like them."""

import random

import pytest
from forms import FORENAMES, NAMES, as_advised, as_read, calls, text

import fairmatch_lite as fm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STUDIOS = ["Kiln", "Loom", "Forge", "Press", "Dye", "Wax"]
PROJECTS = text(("Project", "Capacity"), *((studio, 5) for studio in STUDIOS))
with_and_without = pytest.mark.parametrize("platforms", [None, PROJECTS])
seeds = pytest.mark.parametrize("seed", range(4))


def drawn(seed, platforms=STUDIOS, length=3):
    """A generator, and the rankings of 16 people."""
    draw = random.Random(seed)
    return draw, [draw.sample(platforms, length) for _ in range(16)]


def refusal(**arguments):
    with pytest.raises(fm.InputError) as error:
        fm.read_tables(**arguments)
    assert not calls(error.value)
    return str(error.value)


@seeds
@with_and_without
def test_names_and_flags_are_no_choices_in_a_file_with_no_header(files, seed, platforms):
    draw, rankings = drawn(seed)
    rows = [
        (
            draw.choice(["5a", "6b"]),
            f"Fam{n}",
            FORENAMES[n % 10],
            *ranking,
            draw.choice(["Ja", "Nee"]),
        )
        for n, ranking in enumerate(rankings)
    ]
    assert as_read(as_advised(**files(choices=text(*rows), platforms=platforms))) == sorted(
        rankings
    )


@seeds
def test_a_present_place_and_a_rare_last_choice_with_no_header(files, seed):
    draw, rankings = drawn(seed)
    rankings[5] = [*rankings[5], "Glass"]
    rows = [(f"s{n}", draw.choice(STUDIOS), 2.5, *ranking) for n, ranking in enumerate(rankings)]
    assert as_read(as_advised(**files(choices=text(*rows)))) == sorted(rankings)


@seeds
@with_and_without
def test_a_favourite_before_numbered_reserves(files, seed, platforms):
    _, rankings = drawn(seed)
    rows = [
        ("Name", "Favourite", "Backup1", "Backup2"),
        *([n, *r] for n, r in zip(NAMES, rankings, strict=False)),
    ]
    assert as_read(as_advised(**files(choices=text(*rows), platforms=platforms))) == sorted(
        rankings
    )


@seeds
def test_nothing_comes_before_a_first_choice(files, seed):
    _, rankings = drawn(seed)
    rows = [
        ("Name", "Now", "1st choice", "2nd choice"),
        *([n, *r] for n, r in zip(NAMES, rankings, strict=False)),
    ]
    instance = as_advised(**files(choices=text(*rows), platforms=PROJECTS))
    assert as_read(instance) == sorted(ranking[1:] for ranking in rankings)


@seeds
def test_a_quiz_repeats_its_questions_beside_the_answers(files, seed):
    _, rankings = drawn(seed, [str(n) for n in range(1, 60)])
    header = ["Username", *(f"{t} {n}" for n in "123" for t in ("Question", "Answer", "Points"))]
    rows = [
        [f"u{n}", *(cell for k, p in enumerate(ranking) for cell in (f"Pick {'abc'[k]}", p, 10))]
        for n, ranking in enumerate(rankings)
    ]
    assert as_read(as_advised(**files(choices=text(header, *rows)))) == sorted(rankings)


@seeds
def test_numbered_headers_over_numbered_platforms(files, seed):
    _, rankings = drawn(seed, [str(n) for n in range(1, 20)])
    rows = [(name, *(p.zfill(2) for p in r)) for name, r in zip(NAMES, rankings, strict=False)]
    platforms = text(("Project", "Capacity"), *((n, 3) for n in range(1, 20)))
    instance = as_advised(**files(choices=text(("Name", 1, 2, 3), *rows), platforms=platforms))
    assert as_read(instance) == sorted(rankings)


@seeds
def test_two_rankings_are_not_joined(files, seed):
    _, lists = drawn(seed, length=4)
    header = ["Name", *(f"{day} {n} choice" for day in ("Mon", "Tue") for n in ("1st", "2nd"))]
    choices = text(header, *([name, *both] for name, both in zip(NAMES, lists, strict=False)))
    with pytest.warns(UserWarning, match="'Tue 1st choice', 'Tue 2nd choice' went unread"):
        assert as_read(as_advised(**files(choices=choices))) == sorted(both[:2] for both in lists)


@seeds
@pytest.mark.parametrize("first", [0, 1])
def test_long_rows_beside_facts_about_platforms_and_people(files, seed, first):
    draw, rankings = drawn(seed)
    rows = [
        (name, n % 3, studio, place, STUDIOS.index(studio) % 3)
        for n, (name, ranking) in enumerate(zip(NAMES, rankings, strict=False))
        for place, studio in enumerate(ranking, first)
    ]
    draw.shuffle(rows)
    choices = text(("Name", "Stufe", "Thema", "Platz", "Etage"), *rows)
    assert as_read(as_advised(**files(choices=choices))) == sorted(rankings)


@seeds
def test_rows_in_the_forms_own_order_are_a_tie(files, seed):
    _, rankings = drawn(seed)
    rows = [
        (name, p) for name, ranking in zip(NAMES, rankings, strict=False) for p in sorted(ranking)
    ]
    instance = as_advised(**files(choices=text(("Student", "Project"), *rows)))
    assert as_read(instance) == sorted(["=".join(sorted(ranking))] for ranking in rankings)


@with_and_without
def test_ranks_that_start_again_for_each_session(files, platforms):
    rows = [
        (name, session, studio, place)
        for name in NAMES[:4]
        for session, studios in {"am": STUDIOS[:3], "pm": STUDIOS[3:]}.items()
        for place, studio in enumerate(studios, 1)
    ]
    choices = text(("Student", "Session", "Project", "Rank"), *rows)
    assert "one lottery for each 'Session'" in refusal(
        **files(choices=choices, platforms=platforms)
    )


def test_a_title_beside_tied_scores_is_no_session(files):
    rows = [(name, studio, f"About {studio}", 1) for name in "abc" for studio in STUDIOS]
    instance = fm.read_tables(**files(choices=text(("Name", "Project", "Text", "Score"), *rows)))
    assert len(instance.edges) == 18


@pytest.mark.parametrize(
    "platforms", ["Kiln,1,4\nLoom,1,4\n", "Course,credits,sections\nKiln,4,1\nLoom,4,1\n"]
)
def test_a_capacity_is_not_guessed_among_several_counts(files, platforms):
    arguments = files(choices="Name,Choice 1\na,Kiln\n", platforms=platforms)
    assert "columns={'platforms': {'Capacity': '?'}}" in refusal(**arguments)


def test_a_guess_that_leaves_most_people_out_is_refused(files):
    rows = [
        (name, *(["Kiln", "Loom"][:: (-1) ** n] if n < 4 else "--")) for n, name in enumerate(NAMES)
    ]
    assert "most people choose nothing" in refusal(**files(choices=text(("Name", "A", "B"), *rows)))


@pytest.mark.parametrize("header", ["Name,1st choice", "Name,Project,Rank"])
def test_a_few_single_choices_may_all_differ(files, header):
    rows = (f"s{n},{studio}{',1' * ('Rank' in header)}\n" for n, studio in enumerate(STUDIOS))
    assert len(fm.read_tables(**files(choices=f"{header}\n{''.join(rows)}")).platforms) == 6


def test_a_column_about_the_platforms_is_no_person(files):
    choices = "Project,Host,Al,Bo\nKiln,Oak Ltd,1,2\nLoom,Elm plc,2,1\n"
    with pytest.warns(UserWarning, match="'Host' was not taken for a person"):
        assert as_advised(**files(choices=choices)).items == ("Al", "Bo")


def test_long_headers_go_by_their_letters(files):
    _, rankings = drawn(0)
    header = ["Name", *(f"{word}: {'think hard about this one. ' * 12}" for word in "UVW")]
    choices = text(
        header, *([name, *ranking] for name, ranking in zip(NAMES, rankings, strict=False))
    )
    with pytest.raises(fm.InputError, match=r"ranked=\['B', 'C', 'D'\]"):
        fm.read_tables(**files(choices=choices))


@seeds
def test_later_questions_of_a_numbered_form_are_no_choices(files, seed):
    _, rankings = drawn(seed)
    rows = ([f"s{n}", *ranking, "MSc", f"s{n}@x.org"] for n, ranking in enumerate(rankings))
    choices = text(["Name", *(f"Q{n}" for n in range(1, 6))], *rows)
    assert as_read(as_advised(**files(choices=choices))) == sorted(rankings)


def test_one_large_number_shows_that_the_numbers_are_platforms(files):
    rows = [("s0", 12, 2, 3), *((f"s{n}", 1, 2, 3) for n in range(1, 15))]
    assert as_advised(**files(choices=text(*rows))).choices("s0") == ("12", "2", "3")


def test_long_rows_with_times_and_spaced_points(files):
    rows = [
        (f"2026-09-01 10:0{n}", name, studio, f"{points + n:,}".replace(",", " "))
        for n, name in enumerate(["Jan", "Eva", "Pim"])
        for studio, points in {"Kiln": 410, "Loom": 2050, "Forge": 660}.items()
    ]
    instance = as_advised(**files(choices=text(("Tijd", "Naam", "Project", "Punten"), *rows)))
    assert instance.choices("Jan") == ("Loom", "Forge", "Kiln")


def test_unlisted_platforms_that_only_come_last_are_kept(files):
    _, rankings = drawn(0, length=2)
    rankings = [[*r, "Judo" if n % 3 else "Yoga"] for n, r in enumerate(rankings)]
    rows = ([f"s{n}", *ranking] for n, ranking in enumerate(rankings))
    instance = as_advised(
        **files(choices=text(("Name", "R1", "R2", "R3"), *rows), platforms=PROJECTS)
    )
    assert as_read(instance) == sorted(rankings) and instance.capacity["Judo"] == (0, 0)


def test_yes_and_no_are_no_platforms(files):
    instance = as_advised(**files(choices="Student,Kiln,Loom\nana,no,yes\nbo,yes,no\n"))
    assert instance.edges == (("ana", "Loom"), ("bo", "Kiln"))


@seeds
def test_two_numbered_columns_of_a_grid_of_words_are_no_list(files, seed):
    draw, scale = random.Random(seed), ["Eager", "Yes", "Maybe", "Low", "No"]
    slots = [f"{day} {n}" for day in ("Mon", "Tue", "Wed", "Thu") for n in (1, 2)]
    rows = ([name, *(w for _ in range(4) for w in draw.sample(scale, 2))] for name in NAMES)
    assert sorted(as_advised(**files(choices=text(["Name", *slots], *rows))).platforms) == sorted(
        slots
    )


@seeds
def test_numbered_skills_stay_out_of_a_ranking_in_one_cell(files, seed):
    draw, rankings = drawn(seed)
    rows = (
        [f"s{n}", ";".join(r), *draw.sample(["C", "R", "Go"], 2)] for n, r in enumerate(rankings)
    )
    choices = text(("Name", "Studios", "Skill 1", "Skill 2"), *rows)
    assert as_read(as_advised(**files(choices=choices, platforms=PROJECTS))) == sorted(rankings)
