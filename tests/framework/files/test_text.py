import pytest

from stackga import InputError, StackgaWarning
from stackga.files.tables import read_table
from stackga.files.text import read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_in_any_form_gives_the_same_text(tmp_path, encoding):
    (tmp_path / "a").write_bytes("bus Süd\r\n5\r6\n\x1a".encode(encoding))
    assert read_text(tmp_path / "a", 1) == "bus Süd\n5\n6\n"


def test_a_code_page_is_read_with_a_warning_that_names_the_line(tmp_path):
    (tmp_path / "a").write_bytes("bus\nSüd".encode("cp1252"))
    with pytest.warns(StackgaWarning, match=r"not UTF-8 \(line 2\)"):
        assert read_text(tmp_path / "a", 1) == "bus\nSüd"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (bytes(20), "not a text file"),
        (b"\xff\xfea", "not valid utf-16"),
        (b"a" * 2**21, "limit is 1 MB"),
    ],
    ids=["binary", "cut", "large"],
)
def test_what_cannot_be_read_is_refused(tmp_path, content, cause):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "a", 1)


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_stray_byte_does_not_garble_the_rest(tmp_path, mark):
    (tmp_path / "a.txt").write_bytes(mark + "Süd\n".encode() + "Süd €".encode("cp1252"))
    with pytest.warns(StackgaWarning, match="line 2"):
        assert read_text(tmp_path / "a.txt", 1) == "Süd\nSüd €"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Зеди Модату", "Порт", "Київ|Львів", "Порт Nord"]),
        ("gbk", ["北京", "小偷|破坏者", "机场|港口|火车站", "变电站"]),
        ("shift_jis", ["東京", "泥棒|破壊者", "テロリスト", "山田 太郎"]),
        ("cp1250", ["Łódź|Kraków"]),
        ("cp1252", ["Zürich|Genève", "São João|Ação", "Ærø|Århus", "Größe", "€|°C", "Peña – Sur"]),
    ],
)
def test_a_few_names_tell_the_code_page(tmp_path, encoding, names):
    for each in names:
        text = "type,prior\n" + "".join(f"{name},0.5\n" for name in each.split("|"))
        (tmp_path / "a.csv").write_text(text, encoding=encoding)
        with pytest.warns(StackgaWarning, match="state its encoding, as in 'a.csv#"):
            assert read_text(tmp_path / "a.csv", 1) == text


def test_a_stated_encoding_is_not_second_guessed(tmp_path):
    (tmp_path / "a.csv").write_text("name,n\n张伟,1", encoding="gbk")
    assert read_table(f"{tmp_path}/a.csv#GBK", any, "").texts(0) == ["张伟"]
    with pytest.raises(InputError, match=r"not valid utf-8 \(line 2\)"):
        read_table(f"{tmp_path}/a.csv#utf8", any, "")
    with pytest.raises(InputError, match="No such file"):
        read_table(f"{tmp_path}/a.csv#zip", any, "")
    (tmp_path / "a.yaml").write_text("# coding: gbk\nname: 张伟", encoding="gbk")
    assert read_text(tmp_path / "a.yaml", 1).endswith("张伟")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", b"PAR1\x15\0", r"a Parquet file.*read_parquet\('a.csv'\)"),
        ("a.csv", b"\n<!doctype html>", "a web page"),
        ("a.txt", b'[{"target": 1}]', "a JSON file"),
        ("a.csv", b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        ("a.RDS", b"\0\1", "an R data file"),
    ],
)
def test_a_known_format_is_named(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_table(tmp_path / name, any, "")


def test_a_misleading_ending_does_not_stop_a_good_table(tmp_path):
    (tmp_path / "a.xls").write_text("name,n\nx,1")
    assert read_table(tmp_path / "a.xls", any, "").texts(0) == ["x"]


def test_a_no_break_space_in_a_name_is_a_space_and_remarks_need_no_header(tmp_path):
    (tmp_path / "a.csv").write_text("name,n\nfuel\u00a0depot,1.5,ask again", encoding="utf-8")
    table = read_table(tmp_path / "a.csv", any, "")
    assert (table.texts(0), table.numbers(1).tolist()) == (["fuel depot"], [1.5])
