import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

import fairmatch_lite as fm
from fairmatch_lite.data.tables import files

pytestmark = pytest.mark.filterwarnings("error")

TABLES = {
    "choices": """Sent,Student,Year,Choice 1,Choice 2
Monday,007,Junior,Théâtre,Kiln
Monday,NA,Senior,Kiln,
Friday,12,Senior,Théâtre,Kiln
""",
    "platforms": "Project,Min,Capacity\nKiln,,3\nThéâtre,1,2\nLoom,,4\n",
    "quotas": "Project,Attribute,Value,Min,Max\n*,Year,Senior,,50%\nKiln,Year,Junior,0.25,2\n",
    "promises": "Student,Top,Min\n*,2,0.5\n007,1,25%\n",
}
EXPECTED = fm.Instance(
    {"007": ["Théâtre", "Kiln"], "NA": ["Kiln"], "12": ["Théâtre", "Kiln"]},
    {"007": "Year: Junior", "NA": "Year: Senior", "12": "Year: Senior"},
    {"Kiln": 3, "Théâtre": (1, 2), "Loom": 4},
    {
        ("Kiln", "Year: Senior"): 1,
        ("Théâtre", "Year: Senior"): 1,
        ("Loom", "Year: Senior"): 2,
        ("Kiln", "Year: Junior"): (1, 2),
    },
    {("007", 2): 0.5, ("NA", 2): 0.5, ("12", 2): 0.5, ("007", 1): 0.25},
)
QUOTAS = "Project,Attribute,Value,Min,Max\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads TABLES, with some replaced. Text or bytes for a table are saved as its file."""
    monkeypatch.chdir(tmp_path)

    def read(base=TABLES, **changes):
        arguments = base | changes
        for role in (*TABLES, "attributes"):
            if isinstance(content := arguments.get(role), str | bytes):
                arguments[role] = f"{role}.csv"
                content = content.encode() if isinstance(content, str) else content
                (tmp_path / arguments[role]).write_bytes(content)
        return fm.read_tables(**arguments)

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in (
            [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows
        ):
            sheet.append(row)
    return book


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def shouted_header(text):
    header, _, body = text.partition("\n")
    return f"{header.upper()}\n{body}"


WAYS_TO_SAVE = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows lines": lambda text: text.replace("\n", "\r\n"),
    "old Mac lines": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "Workshops, spring term\n\n" + text,
    "title that names a column": lambda text: "Student,Project\n\n" + text,
    "empty rows": each_line(lambda line: f"{line}\n,,\n"),
    "empty columns": each_line(lambda line: f",{line.replace(',', ',,')},"),
    "spaces": each_line(lambda line: " " + line.replace(",", "\xa0, ") + " \u200b"),
    "quotes": each_line(lambda line: '"' + line.replace(",", '" ,"') + '"'),
    "header case": shouted_header,
    "separate accents": lambda text: text.replace("é", "e\u0301"),
    "1.0 for 1": lambda text: re.sub(r"(?<=,)([1-9]\d*)(?=[,\n])", r"\1.0", text),
    "50% for 0.5": lambda text: text.replace("0.5", "50%").replace("0.25", "25 %"),
    "xlsx": lambda text: saved(workbook(Answers=text)),
    "DataFrame": lambda text: pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_files_as_people_save_them(read, way):
    assert read({role: WAYS_TO_SAVE[way](text) for role, text in TABLES.items()}) == EXPECTED


def test_other_encodings(read):
    text = TABLES["choices"]
    mixed = text.encode().replace("é".encode(), b"\xe9", 1)
    for content in (text.encode("cp1252"), mixed):
        with pytest.warns(UserWarning, match="Windows-1252.*Théâtre"):
            assert read(choices=content) == EXPECTED
    assert read(choices=text.encode("mac_roman"), encoding="mac_roman") == EXPECTED


def test_names_match_in_any_case_and_take_the_platform_tables_spelling(read):
    choices = TABLES["choices"].replace("Kiln", "KILN").replace("Senior", "senior.", 1)
    assert read(choices=choices, promises=TABLES["promises"] + "na,2,0.5\n") == EXPECTED


def test_one_workbook_holds_every_table(read, tmp_path):
    workbook(**{role.title(): text for role, text in TABLES.items()}).save(tmp_path / "f.xlsx")
    assert read(dict.fromkeys(TABLES, tmp_path / "f.xlsx")) == EXPECTED


def test_two_likely_sheets_need_a_name(read, tmp_path):
    workbook(Old="Student,Choice 1\na,Loom", New=TABLES["choices"]).save(
        path := tmp_path / "f.xlsx"
    )
    with pytest.raises(fm.InputError, match="which sheet.*'Old', 'New'"):
        read(choices=path)
    with pytest.warns(UserWarning, match="'Old' went unread"):
        assert read(choices=(path, "new")) == EXPECTED


def test_a_workbooks_cells_are_read_as_shown(read, tmp_path):
    book = workbook(
        Choices=[["Student", "Year", "Choice 1"], [7, 2, "Kiln"]],
        Quotas=[QUOTAS.strip().split(","), ["Kiln", "Year", 2.0, 1 / 3, 1]],
    )
    book["Choices"]["A2"].number_format = "000"
    book["Quotas"]["D2"].number_format = book["Quotas"]["E2"].number_format = "0%"
    book.save(path := tmp_path / "f.xlsx")
    instance = read(choices=path, quotas=path, promises=None)
    assert instance.items == ("007",)
    assert instance.quotas == {("Kiln", "Year: 2"): (1, 3)}


@pytest.mark.parametrize(
    ("choices", "numbers"),
    [
        (
            "Student,Project,Rank\n007,Kiln,2\nNA,Kiln,1\n12,Kiln,5\n007,Théâtre,1\n12,Théâtre,3",
            None,
        ),
        (
            "Item,Platform,Score\n007,Kiln,2\nNA,Kiln,1\n12,Kiln,5\n007,Théâtre,7\n12,Théâtre,9",
            None,
        ),
        ("Student,Théâtre,Kiln,Loom\n007,1,2,\nNA,,1,-\n12,1,3,", "ranks"),
        (",Théâtre,Kiln,Notes\n007,5,2,late\nNA,0,1,\n12,4,3,", "scores"),
        ("ID \\ Project,Théâtre,Kiln\n007,1.0,0.5\nNA,0.0,0.5\n12.0,1.0,0.5", None),
        ("Name,Rank them [Théâtre],Rank them [Kiln]\n007,1st,2nd\nNA,,1st\n12,1st,2nd", None),
        (
            "Email,Your second choice?,Your first choice?\n"
            "007,Kiln,Théâtre\nNA,none,Kiln\n12,Kiln,Théâtre",
            None,
        ),
    ],
)
def test_layouts_with_attributes_in_a_second_table(read, choices, numbers):
    roster = "Student ID,Year\n007,Junior\nNA,Senior\n12,Senior\n"
    assert read(choices=choices, attributes=roster, numbers=numbers) == EXPECTED


def test_equal_ranks_tie_and_long_rows_need_an_attribute_once(read):
    rows = "Student,Major,Project,Rank\na,,X,1\na,Art; R&amp;D,Y,1\na,,Z,2\n"
    instance = read({}, choices=rows, groups="major")
    assert instance.preferences == {"a": (("X", "Y"), ("Z",))}
    assert instance.groups == {"a": ("major: Art", "major: R&D")}


def test_headers_in_another_language_can_be_named(read):
    rows = "Wahlen 2026\nNr;Zweite;Erste\n5;B;A\n"
    instance = read({}, choices=rows, item="nr", ranked=["Erste", "Zweite"])
    assert instance.preferences == {"5": (("A",), ("B",))}


def test_a_frames_index_gives_ids_but_row_numbers_do_not():
    grid = pd.DataFrame({"A": [1.0, None], "B": [2, 1]}, index=[31, 32])
    assert fm.read_tables(grid, numbers="ranks").edges == (("31", "A"), ("31", "B"), ("32", "B"))
    with pytest.raises(fm.InputError, match="item="):
        fm.read_tables(grid.reset_index(drop=True), numbers="ranks")
    with pytest.warns(UserWarning, match="'Wer': taken as the ids"):
        assert fm.read_tables(grid.assign(Wer=["x", "y"]), numbers="ranks").items == ("x", "y")


def test_a_named_row_overrides_a_star_limit_by_limit(read):
    quotas = read(quotas=QUOTAS + "Loom,Year,Senior,,4\n*,Year,*,1,67%\n").quotas
    assert quotas["Loom", "Year: Senior"] == (1, 4)
    assert quotas["Loom", "Year: Junior"] == quotas["Kiln", "Year: Senior"] == (1, 2)


def test_percentages_round_without_floating_point_error(read):
    instance = read(
        platforms="Project,Capacity\nKiln,100\nThéâtre,100", quotas=QUOTAS + "*,Year,*,7%,29%"
    )
    assert set(instance.quotas.values()) == {(7, 29)}


def test_promises_as_a_rule_or_about_named_platforms(read):
    assert read(promises={1: (0.2, 0.9)}).promises == {(a, 1): (0.2, 0.9) for a in EXPECTED.items}
    promises = read(promises="Student,Project,Max\n12,kiln; théâtre,3/4").promises
    assert promises == {("12", frozenset({"Kiln", "Théâtre"})): (0, 0.75)}


def test_people_who_chose_nothing_are_kept_and_named(read):
    roster = "Student,Year\n007,Junior\nNA,Senior\n12,Senior\nZoe,Junior\n"
    with pytest.warns(UserWarning, match="1 item chose nothing.*'Zoe'"):
        instance = read(attributes=roster)
    assert instance.preferences["Zoe"] == ()
    assert instance.promises == EXPECTED.promises


def test_a_likely_slip_in_an_attribute_is_pointed_out(read):
    with pytest.warns(UserWarning, match=r"row 5, column C \(Year\): 'Senor'.*'Senior'"):
        read(choices=TABLES["choices"] + "Friday,13,Senor,Kiln,\n")


def test_all_problems_are_reported_at_once(read):
    more = "x,na,Senior,Kiln,\nx,b,Senior,Kiln,\nx,c,Senior,Klin,\nx,d,,Kiln,\n"
    with pytest.raises(fm.InputError) as error:
        read(choices=TABLES["choices"] + more, quotas=QUOTAS + "*,Year,Seniors,,1", promises=None)
    for expected in (
        "4 problems",
        "choices.csv, row 5, column B (Student): 'NA' is also in row 3.",
        "choices.csv, row 7, column D (Choice 1): unknown platform 'Klin'. Did you mean 'Kiln'?",
        "choices.csv, row 8, column C (Year): the attribute is missing.",
        "quotas.csv, row 2, column C (Value): unknown value 'Seniors'. Did you mean 'Senior'?",
    ):
        assert expected in str(error.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"choices": "Student,Year,Kiln,Loom\na,x,1,2"}, "numbers='ranks'"),
        ({"choices": "Student,Project,Preference\na,Kiln,1\na,Loom,2"}, "numbers='ranks'"),
        ({"choices": "Student,Kiln,Loom\na,0,1", "numbers": "ranks"}, "'0' is not a rank"),
        ({"choices": "Student,Kiln,Lom\na,1,0.5"}, "column C.*Did you mean 'Loom'"),
        ({"choices": "Student,Kiln,Loom\na,1,0.5\nTotal,1,0.5"}, "row 3.*'Total'"),
        ({"choices": "Student,Project,Rank\na,Kiln,n/a"}, "rank or score is missing"),
        ({"choices": "Student,Choice 1,Choice 3\na,Kiln,Loom"}, "which columns"),
        ({"choices": "Student,1st choice,Why your first choice?\na,Kiln,Fun"}, "which columns"),
        ({"choices": "Student,Choice 1,Chioce 2\na,Kiln,Loom"}, "Chioce 2"),
        ({"choices": "Student,Choice 1\na,Kiln\nb,Kiln\nc,Kiln,Loom"}, "column C has no header"),
        ({"choices": 'Student,Choice 1,Note\na,Kiln,"hi\nb,Kiln,'}, 'row 2.*opens with a "'),
        ({"choices": "Student,Choice 1\na,Kiln\n,Kiln"}, "row 3.*id is missing"),
        ({"choices": "Student,Choice 1\n#REF!,Kiln"}, "spreadsheet's error"),
        ({"choices": "Student,Choice 1\n"}, "no choices"),
        ({"choices": ""}, "no header"),
        ({"choices": b"\x89PNG\r\n\x1a\n\0\0"}, "not readable text"),
        ({"choices": b"PK\x03\x04 cut short"}, "damaged"),
        ({"choices": b"\xd0\xcf\x11\xe0"}, "plain xlsx"),
        ({"choices": saved(workbook(S="Student,Choice 1\na,=Z1"))}, "formula has no saved result"),
        ({"choices": ["a list"]}, "path of a file"),
        ({"groups": ["Yeer"]}, "Did you mean 'Year'"),
        ({"numbers": "points"}, "numbers must be"),
        ({"unranked": "first"}, "unranked must be"),
        ({"ranked": ["Choice 1"], "grid": ["Choice 2"]}, "only one of"),
        ({"ranked": ["Choice 3"]}, "no column is headed 'Choice 3'"),
        ({"read_as": {"Yeer": {"": "Junior"}}}, "is a column headed 'Yeer'"),
        ({"read_as": {"Kiln": ["Loom"]}}, "takes a text"),
        ({"header": 0}, "has the rows 1 to"),
        ({"columns": {"platform": {"Capacity": "Min"}}}, "Did you mean 'platforms'"),
        ({"columns": {"platforms": {"Seats": "Min"}}}, "unknown use 'Seats'"),
        ({"attributes": "Student,Year\n007,Junior\n12,Senior"}, "row 3.*unknown id 'NA'"),
        ({"platforms": "Project,Capacity\nKiln,1.000"}, "two ways"),
        ({"platforms": "Project,Capacity\nKiln,2.5"}, "'2.5' is not a count"),
        ({"platforms": "Project,Capacity\nKiln,"}, "capacity is missing"),
        ({"platforms": "Project,Capacity\nKiln,1\nkiln,2"}, "also in row 2"),
        ({"platforms": None}, "no capacity to share"),
        ({"quotas": QUOTAS + "Kiln,Year,Senior,50%,50%"}, "comes to 2, above the maximum of 1"),
        ({"quotas": QUOTAS + "Kiln,Year,*,,1\n*,Year,Senior,,2"}, "row 2 sets this limit"),
        ({"quotas": QUOTAS + "Kiln,Year,Senior,,none"}, "'none' is not a count"),
        ({"quotas": QUOTAS + "Kiln,Yaer,Senior,,1"}, "unknown attribute 'Yaer'"),
        ({"quotas": "Project,Attribute,Value,Min,Mx\n*,Year,Senior,1,2"}, "would be ignored"),
        ({"promises": "Student,Top,Min\n*,1,50"}, "write 0.5 or 50%"),
        ({"promises": "Student,Project,Min\nNA,Loom,0.5"}, "Name only what 'NA' chose"),
        ({"promises": {"007": 0.5}}, "number of top tiers"),
        ({"promises": 1}, "path of a file, not 1"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(read, changes, message):
    with pytest.raises(fm.InputError, match=message):
        read(**changes)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(fm.InputError, match="Cannot read .*absent.csv"):
        fm.read_tables(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("limit", "what"),
    [
        ("BYTES", "bytes"),
        ("CELLS", "cells"),
        ("ROWS", "rows"),
        ("ITEMS", "items"),
        ("EDGES", "choices"),
    ],
)
def test_limits(read, monkeypatch, limit, what):
    monkeypatch.setattr(files, f"MOST_{limit}", 2)
    with pytest.raises(fm.InputError, match=f"choices.csv has more than 2 {what}"):
        read()


def test_a_small_workbook_that_unpacks_to_a_huge_one_is_refused(read):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(files.MOST_UNPACKED_BYTES + 1))
    with pytest.raises(fm.InputError, match="when unpacked"):
        read(choices=content.getvalue())


def test_three_rivals_for_one_quota_seat_get_a_third_each(read):
    """Nine pupils and nine seats. Bo, Cy and Di all put first the Kiln, which takes one cellist."""
    instance = read(
        {},
        choices="""Pupil,Year,Instrument,First choice,Second choice,Third choice
            Al,Junior,Harp,Kiln,Loom,Forge
            Bo,Junior,Cello,Kiln,Forge
            Cy,Senior,Cello,Kiln,Loom,Forge
            Di,Senior,Cello,Kiln,Loom,Forge
            Ed,Senior,Harp,Kiln,Forge,Loom
            Fi,Junior,Oboe,Loom,Kiln
            Gus,Senior,Oboe,Loom,Forge,Kiln
            Hal,Junior,Harp,Forge,Loom
            Ivy,Senior,Oboe,Forge,Loom,Kiln""",
        platforms="Project,Capacity\nKiln,3\nLoom,3\nForge,3",
        quotas=QUOTAS + "*,Year,Junior,1,2\n*,Year,Senior,,70%\nKiln,Instrument,Cello,,1",
    )
    lottery = fm.solve(instance, objective="maxmin_individual", top=1)
    assert lottery.expected_size == 9
    assert [lottery.chance(pupil, 1) for pupil in ("Bo", "Cy", "Di")] == [1 / 3] * 3
