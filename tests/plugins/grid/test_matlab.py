import random
from contextlib import suppress
from itertools import product

import numpy as np
import pytest

from stackga import InputError
from stackga_grid.matlab import Unknown, evaluate, library, tokens


def value_of(script):
    return evaluate(script)[0]["x"]


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("x = 1 + 2 * 3 - 4 / 8", [[6.5]]),
        ("x = -2^2", [[-4]]),
        ("x = 2^-1", [[0.5]]),
        ("x = 2^3^2", [[64]]),
        ("x = 8/2/2 - 1 - 1", [[0]]),
        ("x = [1 -2]", [[1, -2]]),
        ("x = [1 - 2]", [[-1]]),
        ("x = [1-2, 3 +4]", [[-1, 3, 4]]),
        ("a = 3; x = [a -a (a) a' a - 1 -a/3]", [[3, -3, 3, 3, 2, -1]]),
        ("x = [1d2 .5 5. 1E-1 Inf -Inf]", [[100, 0.5, 5, 0.1, np.inf, -np.inf]]),
        ("x = [1 2 ... and\n 3 % it's ]\n\n% 7 8 9\n 4,5,6,;]", [[1, 2, 3], [4, 5, 6]]),
        ("x = [135/sqrt(9) 1; -50/2 2]", [[45, 1], [-25, 2]]),
        ("x = 1./[2 4].^2", [[0.25, 0.0625]]),
        ("x = [1 2; 3 4] * [1; 1]", [[3], [7]]),
        ("x = [1:3; 5:-2:1]'", [[1, 5], [2, 3], [3, 1]]),
        ("x = 1:2+1", [[1, 2, 3]]),
        ("x = round([0.5 -2.5 1.4])", [[1, -3, 1]]),
        ("a = [1 2; 3 4]; x = [a(2) a(end) a(end, 1) a(1, end)]", [[3, 4, 3, 2]]),
        ("a = [1 2; 3 4]; x = a(:)", [[1], [3], [2], [4]]),
        ("a = [1; 2; 3]; x = a([3 1])", [[3], [1]]),
        ("x = [1 2; 3 4]; x(x(:, 1) > 2 & 1, 2) = 0", [[1, 2], [3, 0]]),
        ("x = [1 2; 3 4]; x(find(x == 3)) = 9", [[1, 2], [9, 4]]),
        ("x = [1 2; 3 4]; x(:, 1) = [7 8]", [[7, 2], [8, 4]]),
        ("x = [1 2; 3 4]; x(:, [2 1]) = x", [[2, 1], [4, 3]]),
        ("x = [1 2; 3 4]; x(1, :) = []", [[3, 4]]),
        ("x = []; x(end + 1, :) = [1 2]; x(3, 1) = 5", [[1, 2], [0, 0], [5, 0]]),
        ("x = [1 2]; x = [x; zeros(1, size(x, 2))]", [[1, 2], [0, 0]]),
        ("x = [1 2]; y = x; y(1) = 5", [[1, 2]]),
        ("s.a = [1 2]; t = s; t.a(1) = 5; x = s.a", [[1, 2]]),
        ("x = [1 2] > 1; x(1) = 7", [[7, 1]]),
        ("[m, n] = size(ones(2, 3)); x = [m n]", [[2, 3]]),
        ("x = [sum([1 2; 3 4]) max([1 5]) min(2, 3)]", [[4, 6, 5, 2]]),
        ("x = [any([0 1]) all([0 1]) fix(-1.5) sind(90)]", [[1, 0, -1, 1]]),
        ("x = [mod([5 -1 7.5], 3) power(2, 3) hypot(3, 4)]", [[2, 2, 1.5, 8, 5]]),
        ("x = round([tand(45) asind(1) acosd(0.5) atand(1) atan2(1, -1)])", [[1, 90, 60, 45, 2]]),
        ("x = [mean([1 2; 3 6]) mean([1 2 6]) double(true)]", [[2, 4, 3, 1]]),
        ("x = vertcat(horzcat(1, [2 3]), [], 4:6)", [[1, 2, 3], [4, 5, 6]]),
        ("a = 1; b = 2; [a, b] = deal(b, a); x = [a b]", [[2, 1]]),
        ("[a, b] = deal([1 2]); a(1) = 5; x = [a b]", [[5, 2, 1, 2]]),
        ("s.a = 'pu'; x = +[isfield(s, 'a') isfield(s, 'b') strcmp(s.a, 'pu')]", [[1, 0, 1]]),
        ("function x = f(x)\nif nargin < 1 || isempty(x), x = 4; end", [[4]]),
        ("x = +[0 && f(1, 2) || 3, (1 || g) && 0; 1 && 2, 1 || g && 0]", [[1, 0], [1, 1]]),
        ("x = 1; figure; plot(x, 2); hold on; title('x = 2')", [[1]]),
        ("x = repmat([1; 2], 1, 2)", [[1, 1], [2, 2]]),
        ("x = [size(find(0)) size(find([0 0])) size(find([0; 0]))]", [[0, 0, 1, 0, 0, 1]]),
        ("x = [1 2]; y = x '; x = y; % it's", [[1], [2]]),
        ("x = 1; disp 'a; x = 2'", [[1]]),
        ("x = 1; y = cellfun(@num2str, {1}); runpf(x); savecase('a', x)", [[1]]),
        ("x = [1,2 3,4]", [[1, 2, 3, 4]]),
        ("x = 2; x *= 3", [[6]]),
        ("x = 0; for k = 1:4, x = x + k; end", [[10]]),
        ("if 0, x = 1; elseif [1 1], x = 2; else x = 3; end", [[2]]),
        ("x = 1; if [1 0]\n x = unheard_of(1);\n end", [[1]]),
        ("x = 1; return; x = 2", [[1]]),
        ("x = 1;\n%{\nx = 2;\n  %{\n  %}\nx = 3;\n%}", [[1]]),
        ("s = 'it''s 5%; x = 2'; x = 1; t = \"[\"", [[1]]),
        ("x = 1; c = {\n'a}';\n'x = 2'\n};\ndisp('x = 3'); clc, warning off", [[1]]),
        ("define_constants; x = [QD BR_STATUS VG ANGMIN]", [[4, 11, 6, 12]]),
        ("[~, ~, A, B, C] = idx_bus; x = [A B C]", [[3, 4, 1]]),
        ("pi = 3; x = pi", [[3]]),
        ("function x = f\nx = 1;\nfunction x = g\nx = 2;", [[1]]),
        ("function x = f()\nx = 1;\nend\nfunction x = g\nx = 2;\nend", [[1]]),
    ],
)
def test_it_computes_what_matlab_does(script, expected):
    np.testing.assert_array_equal(value_of(script), np.array(expected, dtype=float), strict=True)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("\nx = rand(3)", "'rand' is neither"),
        ("\ny = mystery;\nx = 2 * y", "'mystery'"),
        ("x = [1 2];\nx(1) = sqrt(-1)", "not a real number"),
        ("x = [1 2 3\n4 5\n6 7 8]", "this row has 2 numbers where others have 3"),
        ("x = [1 2\n3 4i]", "'i'"),
        ("\nx = mod(0.3, 0.1)", "whole divisor"),
        ("\nx = any([0 NaN])", "neither true nor false"),
        ("x = [1 2];\nx = x(3)", "index 3"),
        ("x = [1 2];\nx = 1 / x", "whole matrix"),
        ("x = [1 2];\nx(1, :) = [1 2 3]", "sizes 1×2 and 1×3"),
        ("x = 1; while x < 3\nx = x + 1; end", "'while'"),
        ("x = 1; if exist('y')\nx = 2; end", "'exist'"),
        ("x = 1; try\nx = 2; catch, end", "'try'"),
        ("x = 1; for k = 1:3\nx = k; if k == 2, break; end; end", "'break'"),
        ("x = 1;\n[y, x] = deal(1, 2, 3)", "'deal'"),
        ("if mystery, s.a = 1; end\nx = 0 || other", "'other'"),
        ("s.b = 1; if mystery\ns.a = 1; end, x = isfield(s, 'a')", "'mystery'"),
        ("x.a = 1;\nx.('a') = 2", "numbers are needed"),
        ("x = sqrt(4);\nfunction y = sqrt(z)\ny = z;\nend", "own function 'sqrt'"),
        ("x = 1; clear y\nx = __import__('os')", "not supported"),
    ],
)
def test_what_cannot_be_computed_is_unknown_and_knows_its_line(script, cause):
    value = value_of(script)
    assert isinstance(value, Unknown)
    assert value.line == 2
    assert cause in value.cause


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("apply_changes", "apply_changes"),
        ("load other.mat", "load"),
        ("y = evalc('x = 2')", "evalc"),
        ("y = cellfun('eval', {'x = 2'})", "eval"),
        ("y = [20 1 40,5 15,5]", "'40,5' looks like a decimal comma"),
        ("!touch file", "'!'"),
        ("if mystery, return; end", "return"),
        ("if x x = 2; end", "form of assignment"),
        ("y = x = 2", "form of assignment"),
        ("global x", "global"),
        ("clear x*", "clear"),
        ("error('no')", "stops itself"),
        ("y = [1 2\nz = [3];", "never closed"),
        ("y = 'text", "quote"),
        ("y = 1)", "closes nothing"),
        ("if x", "no 'end'"),
        ("end", "out of place"),
        ("y = [1 0,05]", "decimal comma"),
        ("y = " + "(" * 100, "nest more than 32"),
        ("if 1, " * 100, "nest more than 32"),
        ("for a = 1:1e4, for b = 1:1e7, y = 1; end, end", "limit of 1,000,000 steps"),
    ],
)
def test_a_statement_that_could_change_anything_is_refused_with_its_line(statement, cause):
    with pytest.raises(InputError, match=f"^line 2: .*{cause}"):
        evaluate(f"x = 1;\n{statement}")


@pytest.mark.parametrize(
    "script",
    [
        "x = zeros(1e6)",
        "x = repmat(1:1e4, 1e4, 1)",
        "x = 1:1e300",
        "x = (1:1e5)' + (1:1e5)",
        "x = 1; x(1e6, 1e6) = 1",
        "x = 1; x = x(ones(1, 1e5), ones(1, 1e5))",
        "x = ones(2000); x = x * x",
        "x = 1;" + "x = [x x];" * 40,
        "x.a = 1;" + "x.a = x; x.b = x;" * 40,
    ],
)
def test_no_script_can_fill_the_memory(script):
    with pytest.raises(InputError, match=r"limit|nested"):
        evaluate(script)


def test_the_number_of_tokens_is_limited(monkeypatch):
    monkeypatch.setattr(tokens, "MOST_TOKENS", 100)
    with pytest.raises(InputError, match="limit of 100 words"):
        evaluate("x = 1" + "+1" * 100)


def arithmetic(rng, depth):
    if not depth:
        return f"{rng.uniform(0.5, 3):.2f}"
    left, right = (arithmetic(rng, rng.randrange(depth)) for _ in range(2))
    form = rng.choice(["{}+{}", "{} - {}", "{}*{}", "{} / {}", "({}-{})", "-{}*{}", "({}+{})^2"])
    return form.format(left, right).replace("^2", "^2*1")


def test_random_arithmetic_equals_pythons():
    rng = random.Random(0)
    for _ in range(300):
        text = arithmetic(rng, 5)
        expected = eval(text.replace("^", "**"))
        assert value_of(f"x = [0 {text}]")[0].tolist() == pytest.approx([0, expected]), text


WORDS = """a b s s.f s.g.h 0 1 2 -1 1e308 NaN Inf [] 'f' : end ( ) ( ) [ ] { } , ; = + - * / ^ ' ~
    . .* > & @ size zeros ones find sum max any repmat ismember struct rmfield length sqrt idx_bus
    if for else function a(1,:) a(:) b(a>1) a(:,:) (1:2) (a) (a,b) (a,1e9) (s) ([]) (:,1)
    (end+1,:) (:) || && deal""".split()  # noqa: SIM905


def test_random_statements_give_a_value_or_a_message():
    rng, computed = random.Random(0), 0
    starts = ["", "x =", "x =", "a(:, 1) =", "a(b) =", "[x, y] =", "s.f(2) =", "b(:, :) =", "a +="]
    for _ in range(4000):
        words = [rng.choice(starts), *rng.choices(WORDS, k=rng.randint(1, 4))]
        try:
            variables, _ = evaluate("a = [1 2; 3 4]; b = []; s.f = 1;" + " ".join(words))
        except InputError:
            continue
        computed += isinstance(variables.get("x"), np.ndarray)
    assert computed > 50


@pytest.mark.parametrize("name", [*library._PAIRWISE, *library._FUNCTIONS, "deal", "double"])
def test_any_arguments_give_a_value_or_an_unknown(name):
    kinds = ["a", "s", "'f'", "[]", "zeros(0, 2)", "ones(2, 21)", "2", "NaN", "-Inf", "true"]
    calls = [arguments for count in range(3) for arguments in product(kinds, repeat=count)]
    script = "a = [1 2; 3 4]; s.f = 1; x = {}({});"
    unknown = 0
    for arguments in calls:
        with suppress(InputError):  # An infinite size.
            value = value_of(script.format(name, ", ".join(arguments)))
            assert not isinstance(value, np.ndarray) or value.ndim == 2
            unknown += isinstance(value, Unknown)
    assert 0 < unknown < len(calls)
