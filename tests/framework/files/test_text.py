import pytest

from stackga import InputError, StackgaWarning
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
