import math
import random

import pytest

from stackga import InputError
from stackga.running.spec.yaml_text import MOST_ALIASES, MOST_DEPTH, dump_yaml, parse_yaml


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("1e-3", 0.001),
        ("1E3", 1000.0),
        (".5", 0.5),
        ("010", 10),
        ("1_000", 1000),
        ("\N{MINUS SIGN}2", -2),
        ("-.inf", -math.inf),
        ("1:30", "1:30"),
        ("2024-01-02", "2024-01-02"),
        ("'1e-3'", "1e-3"),
        ("'0,5'", "0,5"),
        ("TRUE", True),
        ("~", None),
        ("[4,5,6]", [4, 5, 6]),
        ("[0,5]", [0, 5]),
        ("[4,5, 6, 8]", [4, 5, 6, 8]),
        ("{no: 1, 5: 2}", {"no": 1, 5: 2}),
    ],
)
def test_values(written, meant):
    read = parse_yaml(f"key: {written}", "s.yaml")["key"]
    assert (read, type(read)) == (meant, type(meant))


def test_aliases_and_merges():
    text = "a: &base {x: 1, y: 2}\nb: {<<: *base, y: 3}"
    assert parse_yaml(text, "s.yaml")["b"] == {"x": 1, "y": 3}


def _laughs():
    lines = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    return "\n".join(["k0: &k0 x", *lines])


REFUSALS = {
    "line 3: duplicate key 'a', already on line 1": "a: 1\nb: 2\na: 3",
    "duplicate key '5'": "caps: {5: 1, '5': 2}",
    "line 2: not valid YAML": "a: [1, 2\nb: 3",
    "Indent with spaces": "a:\n\tb: 1",
    "Remove the ```": "```yaml\na: 1\n```",
    "single quotes": 'grid: "C:\\Users\\me\\grid.m"',
    "tag .* is not allowed": "a: !!python/name:math.sqrt ''",
    "second document": "a: 1\n---\nb: 2",
    "names no finished value": "a: &loop [*loop]",
    "a key must be a name": "? [1, 2]\n: 3",
    "0,75 has a comma": "gamma: 0,75",
    f"the limit is {MOST_DEPTH} levels": "[" * 100_000,
    "too many aliases": "a: &a 1\nb: [" + "*a, " * (MOST_ALIASES + 1) + "]",
    "too many values": _laughs(),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals(cause):
    with pytest.raises(InputError, match=f"s.yaml.*{cause}"):
        parse_yaml(REFUSALS[cause], "s.yaml")


@pytest.mark.parametrize("items", ["0,5, 0,75", "1,5, 2,5", "0,3; 0,75", "1, 1,05"])
def test_a_list_with_decimal_commas_is_not_read_as_whole_numbers(items):
    with pytest.raises(InputError, match="decimal commas"):
        parse_yaml(f"costs: [{items}]", "s.yaml")


def _random_data(rng, depth=0):
    texts = [
        "1e3",
        "010",
        "no",
        "",
        " x ",
        "0,5",
        "a: b",
        "#",
        "é\N{NO-BREAK SPACE}γ",
        "a\nb",
        "<<",
    ]
    kind = rng.randrange(4 if depth < 3 else 2)
    if kind == 0:
        return rng.choice([*texts, None, True])
    if kind == 1:
        return rng.choice([rng.randrange(-9, 99), rng.random() * 10.0 ** rng.randint(-20, 20)])
    items = [_random_data(rng, depth + 1) for _ in range(rng.randrange(5))]
    return items if kind == 2 else {rng.choice(texts): item for item in items}


def test_what_is_written_reads_back_unchanged():
    rng = random.Random(0)
    for _ in range(500):
        data = {"key": _random_data(rng)}
        assert parse_yaml(dump_yaml(data), "s.yaml") == data


def test_json_is_read_as_a_list_too_and_its_comments_are_named():
    assert parse_yaml('[\n\t"\\ud83d\\ude00"]', "a.json") == ["\U0001f600"]
    with pytest.raises(InputError, match="not with //"):
        parse_yaml('// remark\n{\n"a": 1}', "a.json")
