from dataclasses import replace

import stackga
from stackga.files.scope import FileScope
from stackga.provenance.versions import source_digest
from stackga.running.survey import Survey
from stackga.studies.sweep import code_version
from stackga.studies.sweep.bundle import Bundle, perform_remotely


def test_an_edit_changes_the_version_and_line_ends_do_not(tmp_path, monkeypatch):
    (tmp_path / "my_games" / "deep").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path)

    def version(source):
        (tmp_path / "my_games" / "deep" / "rules.py").write_bytes(source)
        source_digest.cache_clear()
        return code_version.code_version(["my_games"])

    assert version(b"a = 1\n") == version(b"a = 1\r\n") != version(b"a = 2\n")


def test_a_worker_with_the_same_number_and_other_source_refuses(tmp_path):
    bundle = Bundle.of(Survey(FileScope(tmp_path)))
    assert {"stackga", "stackga_exact", "stackga_grid"} <= set(bundle.packages)
    other = replace(bundle, version=code_version.code_version(["stackga"]))
    assert other.version.startswith(stackga.__version__)
    assert "restart the workers" in perform_remotely(None, other, None).failure.message
