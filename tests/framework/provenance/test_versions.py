from stackga.provenance.versions import plugin_packages, source_digest


def test_an_edit_changes_the_digest_and_line_ends_do_not(tmp_path, monkeypatch):
    (tmp_path / "my_games" / "deep").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path)

    def version(source):
        (tmp_path / "my_games" / "deep" / "rules.py").write_bytes(source)
        return source_digest("my_games")

    assert version(b"a = 1\n") == version(b"a = 1\r\n") != version(b"a = 2\n")


def test_every_package_that_ships_is_covered():
    assert {"stackga", "stackga_exact", "stackga_grid"} <= set(plugin_packages())
