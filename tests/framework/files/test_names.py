import warnings

import openpyxl
import pytest

from stackga import InputError, StackgaWarning
from stackga.files.names import Names
from stackga.files.tables import read_table


@pytest.fixture
def table_of(tmp_path):
    def read(text):
        (tmp_path / "table.csv").write_text(text)
        return read_table(tmp_path / "table.csv", lambda keys: "id" in keys, "'id'")

    with warnings.catch_warnings():
        warnings.simplefilter("error", StackgaWarning)
        yield read


def test_only_a_zero_after_a_whole_number_is_ignored():
    names = Names(["2.0", "2", "3.0", "1.10", "1.1", "1e3", "1000", "02", "2.000"], "f", "node")
    assert list(names) == ["2", "3.0", "1.10", "1.1", "1e3", "1000", "02", "2.000"]
    assert [names.find(each) for each in ("2.0", "3", "1.100")] == [0, 1, None]


def test_names_that_look_alike_are_named():
    with pytest.warns(StackgaWarning, match="'Main St' and 'main st' and 'MainSt', 'a' and 'A'"):
        names = Names(["Main St", "main st", "MainSt", "a", "A", "Pier"], "f.csv", "node")
    assert len(names) == 6
    with pytest.raises(InputError, match=r"source: f.csv has no node 'PIER'. Did you mean 'Pier'"):
        names.position("PIER", "source")


def test_a_stray_stop_or_full_width_letters_make_no_other_name():
    with pytest.warns(StackgaWarning, match="read with 'pier.' as 'pier', '\uff21\uff11' as 'A1'"):
        names = Names(["pier.", "pier", "\uff21\uff11", "A1", "St."], "f.csv", "node")
    assert list(names) == ["pier", "A1", "St."]
    assert [names.find(each) for each in ("A1.", "St", "A.1")] == [1, 2, None]


@pytest.mark.parametrize("slip", ["pier,", ".pier", "pier ;", "Pier.", "\uff30ier"])
def test_other_slips_are_named(slip):
    with pytest.warns(StackgaWarning, match=f"'pier' and '{slip}'. Each counts"):
        assert len(Names(["pier", slip], "f.csv", "node")) == 2


@pytest.mark.filterwarnings("error")
def test_a_point_within_a_name_is_no_slip():
    assert len(Names(["1.1", "11", ".5", "5", "A.1", "A1", ".", ".."], "f.csv", "node")) == 8


def test_a_column_of_distinct_names_cannot_have_both_2_and_2_point_0(table_of):
    with pytest.raises(InputError, match=r"'2.0' is on line 2 too"):
        table_of("id,x\n2,1\n2.0,1").labels(0)


@pytest.mark.parametrize("header", ["dealy", "delai", "delayed", "Delay2", "edge delay", "del"])
def test_a_header_that_is_nearly_known_is_named(table_of, header):
    table = table_of(f"id,{header}\na,1")
    with pytest.warns(StackgaWarning, match=f"no column 'delay', and '{header}' is not used"):
        assert table.find("delay") is None
    with pytest.raises(InputError, match=f"Is '{header}' meant"):
        table.column("delay")


def test_a_plural_is_the_same_header_and_another_word_is_not(table_of):
    table = table_of("id,Delays,probabilities,time\na,1,1,1")
    assert [table.find(key) for key in ("delay", "probability", "type")] == [1, 2, None]
    with pytest.warns(StackgaWarning, match="'delay' is used, not 'delays'"):
        assert table_of("id,delays,delay\na,1,2").find("delay") == 2


def test_the_decimal_marks_of_an_unused_column_refuse_nothing(table_of):
    assert table_of('id,x,w\na,163.028,"3,5"\nb,12.5,').numbers(1).tolist() == [163.028, 12.5]
    doubtful = 'id,x,w\na,163.028,"3,5"'
    with pytest.warns(StackgaWarning, match="read as decimals, though column 'w'"):
        assert table_of(doubtful).numbers(1).tolist() == [163.028]
    table = table_of(doubtful)
    table.numbers(2)
    with pytest.raises(InputError, match="ambiguous"):
        table.numbers(1)


def test_a_formula_with_no_value_matters_only_in_a_column_that_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "x", "double"], ["a", 4, "=2*B2"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    table = read_table(tmp_path / "book.xlsx", lambda keys: "id" in keys, "'id'")
    assert table.numbers(1).tolist() == [4]
    with pytest.raises(InputError, match="line 2: the formula in C2 has no saved value"):
        table.numbers(2, blank=0)
