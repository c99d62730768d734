import datetime
import zipfile

import openpyxl
import pytest

from stackga import InputError
from stackga.files import sheets
from stackga.files.tables import read_matrix, read_table
from support.damage import refusals_of_damaged

CLEAN = "bus,cap (Mvar)\n4,12.5\n5,-0.25\n"
ROWS = [["bus", "cap (Mvar)"], [4, 12.5], [5, -0.25]]
CAPS = {4: 12.5, 5: -0.25}


def caps(file):
    table = read_table(file, lambda keys: "bus" in keys, "a 'bus' column")
    buses, values = table.integers(table.column("bus")), table.numbers(table.column("cap mvar"))
    return dict(zip(buses.tolist(), values.tolist(), strict=True))


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "my café.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(**rows_by_sheet):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in rows_by_sheet.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "hidden" else "visible"
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "caps.xlsx")
        return tmp_path / "caps.xlsx"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(saved, encoding):
    assert caps(saved(CLEAN.replace("\n", "\r\n"), encoding)) == CAPS


@pytest.mark.parametrize(
    "text",
    [
        "bus;cap (Mvar)\n4;12,5\n5;-0,25",
        "bus\tcap (Mvar)\n4\t12,5\n5\t−0,25\n",
        "sep=;\nbus;cap (Mvar)\n4;12.5\n5;-0.25\n",
        'bus,cap (Mvar)\n"4","12,5"\n"5","-0,25"\n',
        "Caps, north\nMay 3, 2024\n\nbus;cap (Mvar)\n4;12,5\n5;-0,25\n",
        "Bus\n\n BUS , Cap_MVAR \n4 , 1.25e1\n,\n5.0,-.25\n\n",
        ",,bus,,cap [Mvar],\n,,4,,12.5,\n,,5,,-0.25,\n",
        "note,bus,cap (Mvar)\na;b,4,12.5\n# a comment\nc;d,5,-0.25\n",
        "bus;cap (Mvar)\n4;12,500\n5;-0,250\n",
        "bus,cap (Mvar)\n4,12.500\n5,-0.250\n",
    ],
)
def test_files_as_people_save_them(saved, text):
    assert caps(saved(text)) == CAPS


@pytest.mark.parametrize("number", ["1.234,5", "1,234.5", "1 234,5", "1'234.5", "1\u00a0234,50"])
def test_thousands_marks_with_one_reading(saved, number):
    assert caps(saved(f"bus;cap (Mvar)\n4;{number}\n")) == {4: 1234.5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bus;cap Mvar\n4;1\n5;1.234", "line 3, column 'cap Mvar': '1.234' is ambiguous"),
        ("bus;cap Mvar\n4;0,5\n5;1.234", "'1.234' is ambiguous.*Write 1234 or 1.2340"),
        ('bus,cap Mvar\n4,"1,234"', "line 2.*'1,234' is ambiguous"),
        ("bus,cap Mvar\n4,12,5", "line 2: '5' stands beyond.*decimal comma"),
        ("sep=,\nbus,cap Mvar\n\n4,nan", "line 4.*'nan' is not a number"),
        ("bus,cap Mvar\n4,1_0", "'1_0' is not a number"),
        ("bus,cap Mvar\n4,1e999", "too large"),
        ("bus,cap Mvar\n4", "the empty cell needs a number"),
        ("bus,cap Mvar\n4.5,1", "'4.5' is not a whole number"),
        ('bus,cap Mvar,note\n4,1,"oh\n5,2,', "line 2: a quote is opened and never closed"),
        ("bus,cap Mvar,Cap (mvar)\n4,1,2", "say the same thing"),
        ("bus,size\n4,1", "no column 'cap mvar'. It has: bus, size"),
        ("node,cap\n4,1", "no header with a 'bus' column. Line 1 holds: node, cap"),
        ("bus,cap Mvar\n", "no rows"),
        ("\n\n", "is empty"),
    ],
)
def test_faults_are_named(saved, text, message):
    with pytest.raises(InputError, match=f"my café.csv.*{message}"):
        caps(saved(text))


@pytest.mark.parametrize(("last", "message"), [("a", "is on line 2 too"), ("Total", "row of sums")])
def test_labels_are_unique_and_not_a_total(saved, last, message):
    table = read_table(saved(f"name,x\na,1\n{last},1\n"), lambda keys: "name" in keys, "names")
    with pytest.raises(InputError, match=f"line 3.*{message}"):
        table.labels(0)


def test_the_sheet_with_the_header_is_found(workbook):
    placed = [["Caps"], [], *([None, *row] for row in ROWS)]
    assert caps(workbook(notes=[["see next"]], data=placed, hidden=ROWS[:2])) == CAPS


def test_of_two_fitting_sheets_one_must_be_named(workbook):
    path = workbook(winter=ROWS[:2], summer=ROWS)
    with pytest.raises(InputError, match=r"winter, summer.*caps\.xlsx#winter"):
        caps(path)
    assert caps(f"{path}#Summer") == CAPS
    with pytest.raises(InputError, match="Did you mean 'summer'"):
        caps(f"{path}#sumer")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=A2*2", "formula in B2 has no saved value"),
        (datetime.date(2024, 5, 12), "'2024-05-12 00:00:00' is not a number"),
        (True, "'True' is not a number"),
    ],
)
def test_workbook_cells_that_are_not_numbers(workbook, cell, message):
    with pytest.raises(InputError, match=f"sheet 'data', line 2.*{message}"):
        caps(workbook(data=[ROWS[0], [4, cell]]))


def test_limits(workbook, saved, monkeypatch):
    path = workbook(data=ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(3 << 20))
    monkeypatch.setattr(sheets, "MOST_UNPACKED_MEGABYTES", 2)
    with pytest.raises(InputError, match="unpacks to 3 MB; the limit is 2 MB"):
        caps(path)
    monkeypatch.setattr(sheets, "MOST_CELLS", 5)
    with pytest.raises(InputError, match="limit of 5 cells"):
        caps(saved(CLEAN))


@pytest.mark.parametrize("row", ["4,1", '"4","1,5"', "4,1,,,"])
def test_too_many_cells_are_refused_before_any_is_kept(saved, monkeypatch, row):
    monkeypatch.setattr(sheets, "MOST_CELLS", 100)
    monkeypatch.delattr(sheets.Sheet, "add")
    with pytest.raises(InputError, match="limit of 100 cells"):
        caps(saved("bus,cap\n" + f"{row}\n" * 50))


def test_empty_lines_and_commas_in_quotes_are_no_cells(saved, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_CELLS", 4)
    assert read_table(saved('a,b\n\n\n"1,2,3,4,5",6\n\n'), any, "").texts(1) == ["6"]


def test_a_long_file_with_no_header_is_given_up_early(saved):
    (sheet,) = sheets.csv_readings(saved("4,1\n" * 5000), None, lambda lines: None)
    assert len(sheet.lines) < 500


def test_a_long_file_keeps_its_cells_and_lines(saved):
    table = read_table(saved("a,b\n" + '"one\ntwo",3\n' * 12_000), any, "")
    assert table.texts(0) == ["one\ntwo"] * 12_000
    assert table.lines == list(range(2, 24_002, 2))


def test_an_old_excel_file_is_refused_with_the_fix(saved):
    with pytest.raises(InputError, match="Save it as plain xlsx or CSV"):
        caps(saved("\xd0\xcf\x11\xe0", "latin-1"))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("1,2\n3,4", ["", ""]),
        ("Payoffs\n\n1,0;2,0\n3,0;4,0", ["", ""]),
        ("left,right\n1,2\n3,4", ["left", "right"]),
        (",0,1\n0,1,2\n1,3,4", ["", "0", "1"]),
    ],
)
def test_a_block_of_numbers_may_have_a_header(saved, text, columns):
    table = read_matrix(saved(text))
    assert (table.columns, table.numbers(len(columns) - 1).tolist()) == (columns, [2, 4])


def test_damaged_files_are_read_or_refused(workbook, tmp_path):
    assert refusals_of_damaged(CLEAN.encode(), tmp_path / "a.csv", caps) > 100
    sample = workbook(data=ROWS).read_bytes()
    assert refusals_of_damaged(sample, tmp_path / "a.xlsx", caps, copies=60) > 30
