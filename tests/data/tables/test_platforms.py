import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fairmatch_lite as fm

FOLDER = Path(__file__).parent / "cases" / "supervisor_cap"
LOADS = {"Oak": ["Kiln", "Loom", "Forge"], "Elm": ["Mill", "Pond"], "Ash": ["Yard"]}
pytestmark = pytest.mark.filterwarnings("error")


def table(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


def read(platforms=FOLDER / "projects.csv", **keywords):
    return fm.read_tables(FOLDER / "choices.csv", platforms=platforms, **keywords)


def test_no_draw_overloads_a_supervisor():
    lottery = fm.solve(read(supervisors=FOLDER / "supervisors.csv"))
    assert lottery.expected_size == 5
    for matching in lottery.matchings:
        assert sum(platform in LOADS["Oak"] for _, platform in matching) <= 2


def test_ways_to_give_the_limits():
    expected = {name: fm.Limit(2, platforms) for name, platforms in LOADS.items()}
    projects = pd.read_csv(FOLDER / "projects.csv")
    both = projects.assign(**{"Supervisor max": 2})
    lists = "Supervisor,Capacity,Projects\nOak,2,Kiln Loom Forge\nElm,2,Mill; Pond\nAsh,2,Yard"
    for keywords in (
        {"supervisors": 2},
        {"supervisors": np.int64(2), "header": np.int64(1)},
        {"supervisors": dict.fromkeys(LOADS, 2)},
        {"supervisors": table(lists), "platforms": projects[["project", "capacity"]]},
        {
            "supervisors": table("Nr,Wer,Max\n1,Oak,2\n2,Elm,2\n3,Ash,2"),
            "platforms": projects.rename(columns={"supervisor": "Betreuer"}),
        },
        {
            "supervisors": both,
            "platforms": both,
            "columns": {"supervisors": {"Capacity": "Supervisor max"}},
        },
    ):
        assert read(**keywords).limits == expected


def test_a_shared_project_counts_for_each_supervisor():
    projects = pd.read_csv(FOLDER / "projects.csv").replace("Ash", "Ash & Elm")
    limits = read(projects, supervisors=FOLDER / "supervisors.csv").limits
    assert limits["Elm"].platforms == ("Mill", "Pond", "Yard")


def test_supervisors_with_no_limits_are_pointed_out():
    with pytest.warns(UserWarning, match="'supervisor' went unread.*supervisors="):
        read()
    assert not read(columns={"platforms": {"Supervisor": None}}).limits
    with pytest.raises(fm.InputError, match="unknown supervisor 'Ash'"):
        read(supervisors={"Oak": 2, "Elm": 2})
    with pytest.raises(fm.InputError, match="needs platforms="):
        read(None, supervisors=2)


def test_real_students_and_supervisors(real_data):
    def rows(name):
        return list(csv.reader((folder / name).read_text().splitlines()))[1:]

    folder = real_data / "matching"
    students, projects, supervisors = "students.csv", "projects.csv", "supervisors.csv"
    with pytest.warns(UserWarning, match="again|chose nothing"):
        instance = fm.read_tables(
            folder / students, platforms=folder / projects, supervisors=folder / supervisors
        )
        assert instance.preferences == fm.read_tables(folder / students).preferences
    for name, _, *chosen in rows(students):
        assert instance.choices(name) == tuple(dict.fromkeys(filter(None, chosen)))
    assert instance.limits == {
        name: fm.Limit(int(seats), [code for code, _, who in rows(projects) if who == name])
        for name, seats in rows(supervisors)
    }


@pytest.mark.parametrize(
    ("share", "most"), [("0.3333333333", 100), ("33.33333333%", 100), ("0.333333333", 99)]
)
def test_a_stored_third_is_a_third_of_any_capacity(share, most):
    instance = fm.read_tables(
        table("Student,1st choice,Sex\nana,Kiln,F"),
        capacity=300,
        quotas=table(f"Project,Attribute,Value,Max\n*,Sex,F,{share}"),
    )
    assert instance.quotas == {("Kiln", "Sex: F"): (0, most)}


def test_a_star_among_the_projects_does_not_drop_a_promise():
    with pytest.raises(fm.InputError, match=r"unknown choice '\*'"):
        fm.read_tables(
            table("Student,1st choice\nana,Kiln\nbo,"),
            promises=table("Student,Project,Min\nbo,*,50%"),
        )


def test_repeated_stars_count_towards_the_size_limit(monkeypatch):
    monkeypatch.setattr("fairmatch_lite.data.tables.files.MOST_EDGES", 5)
    with pytest.raises(fm.InputError, match="more than 5 quotas or promises"):
        fm.read_tables(
            table("Student,1st choice\nana,Kiln\nbo,"),
            promises=table("Student,Top,Min" + "\n*,1,50%" * 3),
        )
