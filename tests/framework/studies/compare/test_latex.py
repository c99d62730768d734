import re
import shutil
import subprocess

import pytest

from stackga.presentation import Section
from stackga.studies.compare.present.latex import Table, escaped, latex_text
from stackga.studies.compare.present.paper_tables import paper_tables
from support.trials import compared

NAMES = ["[a]", "*b", r"\input{x} 50% #1 $&^_~", 'γ_a <é> | "q" --x', "two\n\nlines", "1e5"]
SECTION = Section(
    "50% & more",
    ["A note_1."],
    ["Name", "Mean", "CI"],
    [[name, "-1.5e-05", "[-1,200, 3%]"] for name in NAMES] + [["z", "2", "-"]],
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a_b & 5% #$", r"a\_b \& 5\% \#\$"),
        ("[1]--λΩ", r"{[}1{]}-{}-\ensuremath{\lambda}\ensuremath{\Omega}"),
        ("a\n\nb", "a  b"),
    ],
)
def test_text_is_escaped(text, expected):
    assert escaped(text) == expected


def test_numbers_are_set_as_mathematics_and_names_never():
    text = latex_text([Table(SECTION, 1, "tab:a", {(6, 1)})])
    assert r"z & \textbf{\boldmath$2$} & -- \\" in text
    assert r"\begin{tabular}{lrr}" in text
    assert r"1e5 & $-1.5\cdot10^{-5}$ & $[-1{,}200, 3\%]$ \\" in text
    assert r"\caption{50\% \& more. A note\_1.}" + "\n" + r"\label{tab:a}" in text


def study(*rivals):
    """On the family "up" the rivals gain, the first most. On "dö_wn" they all lose."""
    paths = {
        name: [[level + seed / 100 for seed in range(8)] for level in (8 - i, 8 - i, 1, 1)]
        for i, name in enumerate(rivals)
    }
    stock = [[2 + seed / 100 for seed in range(8)]] * 4
    families = ["up", "up", "dö_wn", "dö_wn"]
    return compared({"stock": stock, **paths}, families=families, paired_by="run")


def bold(table, column):
    """The first two cells of each row whose cell in this column is bold."""
    rows, place = table.section.rows, table.section.columns.index(column)
    return [tuple(rows[i][:2]) for i, j in sorted(table.bold) if j == place]


def test_the_best_is_bold_even_when_it_is_the_baseline():
    tables = {name: own[0] for name, own in paper_tables(study("a", "b")).items()}
    assert bold(tables["families"], "Mean regret") == [("up", "a"), ("dö_wn", "stock")]
    assert bold(tables["families"], "Wins") == [("up", "a"), ("up", "b"), ("dö_wn", "stock")]
    assert [row[0] for row in bold(tables["summary"], "Mean regret")] == ["a"]
    assert [len(bold(tables["games"], name)) for name in ("stock", "a", "b")] == [2, 2, 0]
    loser = compared({"stock": [[9] * 8], "a": [[1] * 8]})
    assert bold(paper_tables(loser)["verdicts"][0], "Wins") == [("stock", "baseline")]


def test_every_table_states_the_verdict_and_has_no_working_column():
    for table in (each for own in paper_tables(study("a")).values() for each in own):
        assert "depends" in " ".join(table.section.lines)
        assert not {"Games", "Spent", "Reference", "Less/same/more"} & {*table.section.columns}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_it_compiles(tmp_path):
    found = study("a_b 5% & #1", "(μ+λ) ΑΩ άςο ≤ $x^2$", "Wins", "Kind", "[1]", "a_long_name" * 2)
    tables = [Table(SECTION, 1, "tab:a"), *(t for own in paper_tables(found).values() for t in own)]
    body = latex_text(tables) + " ".join(rf"\ref{{{table.label}}}" for table in tables)
    document = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}"
    (tmp_path / "a.tex").write_text(document + r"\end{document}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-2000:]
    assert b"Overfull" not in done.stdout
    labels = re.findall(r"newlabel\{(.*?)\}", (tmp_path / "a.aux").read_text())
    assert len(set(labels)) == len(tables) == 7
