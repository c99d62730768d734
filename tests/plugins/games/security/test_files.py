"""Tables of targets and of schedules, as people write them."""

import io

import pandas as pd
import pytest

import stackga

pytestmark = pytest.mark.filterwarnings("error::stackga.StackgaWarning")

HEADER = "target,defender_covered,defender_uncovered,attacker_covered,attacker_uncovered\n"
TARGETS = "north,4,-9.5,-5,9\ncoast,2.25,-5,-3,6.5\nisland,1,-2,-2.5,3\ncapital,5,-1200.5,-6,10\n"
LONG = "schedule,target\nearly,north\nearly,coast\nlate,coast\nlate,island\nlong,capital\n"
WIDE = "early,north,coast\nlate,coast,island\nlong,capital,\n"
GRID = "schedule,north,coast,island,capital\nearly,1,1,0,0\nlate,0,1,1,0\nlong,0,0,0,1\n"
RIGHT = pytest.approx(-1.768638, abs=1e-6)


@pytest.fixture
def value_of(tmp_path):
    def solve(schedules=None, targets=HEADER + TARGETS):
        (tmp_path / "targets.csv").write_text(targets)
        if isinstance(schedules, str):
            (tmp_path / "tours.csv").write_text(schedules, encoding="utf-8")
            schedules = tmp_path / "tours.csv"
        game = stackga.make_game("security", file=tmp_path / "targets.csv", schedules=schedules)
        return stackga.make_solver("sse").solve(game).leader.utility

    return solve


@pytest.mark.parametrize(
    "schedules",
    [
        LONG,
        "schedule,target,target 2\n" + WIDE,
        "Schedule,Target1,Target2\n" + WIDE,
        "schedule,target,target\n" + WIDE,
        "schedule,first target,2nd target\n" + WIDE,
        "schedule,targets,Unnamed: 2\n" + WIDE,
        ("schedule,targets\n" + WIDE).replace(",", ";"),
        "schedule,target,notes\n" + LONG.partition("\n")[2].replace("\n", ",by day\n"),
        GRID,
        GRID.replace("1", "1.00"),
        GRID.replace("1", "x").replace("0", ""),
        GRID.replace("capital\n", "capital,hours\n").replace("0\n", "0,8\n"),
        pd.read_csv(io.StringIO("schedule,target,target\n" + WIDE)),
        pd.read_csv(io.StringIO("schedule,target,\n" + WIDE)),
    ],
    ids=lambda each: each.partition("\n")[0] if isinstance(each, str) else "DataFrame",
)
def test_every_layout_of_schedules_gives_the_same_value(value_of, schedules):
    assert value_of(schedules) == RIGHT


def test_targets_may_be_called_like_the_columns_that_list_them(value_of):
    targets, grid = HEADER + TARGETS, GRID
    for number, name in enumerate(("north", "coast", "island", "capital"), 1):
        targets, grid = (text.replace(name, f"target {number}") for text in (targets, grid))
    listed = "schedule,target 1,target 2\na,target 1,target 2\nb,target 2,target 3\nc,target 4"
    assert value_of(grid, targets) == value_of(listed, targets) == RIGHT


@pytest.mark.parametrize("slip", ["early.", "\uff45arly"])
def test_a_slip_in_a_name_does_not_split_a_schedule(value_of, slip):
    text = LONG.replace("early", slip, 1)
    for schedules in (text, pd.read_csv(io.StringIO(text))):
        with pytest.warns(stackga.StackgaWarning, match="a full stop or by full-width"):
            assert value_of(schedules) == RIGHT


@pytest.mark.parametrize(
    ("schedules", "message"),
    [
        ("schedule,target,then\n" + WIDE, "'then' is not used"),
        ("target,schedule,schedule 2\nnorth,early,\ncoast,early,late", "'schedule 2' is not used"),
        (
            "schedule,target,holds\na,north,1\na,coast,0\nb,north,0\nb,coast,1",
            "every target for every schedule",
        ),
    ],
)
def test_a_column_that_may_bear_on_the_schedules_is_named(value_of, schedules, message):
    with pytest.warns(stackga.StackgaWarning, match=message):
        value_of(schedules)


@pytest.mark.parametrize(
    ("schedules", "message"),
    [
        (GRID.replace("island", "iland"), "no target 'iland'. Did you mean 'island'"),
        (GRID.replace("early,1", "early,0.5"), "line 2, column 'north': '0.5' is neither 1 nor 0"),
        ("schedule,targets,\n" + WIDE, "'coast' stands beyond the last column"),
        (GRID.upper(), "no target 'NORTH'. Did you mean 'north'"),
        (GRID + "idle,0,0,0,0", "line 5: the schedule 'idle' is empty"),
        ("schedule,target,target 2\nearly,north,cost", "line 2: targets.csv has no target 'cost'"),
    ],
)
def test_faulty_columns_of_targets_are_refused(value_of, schedules, message):
    with pytest.raises(stackga.InputError, match=message):
        value_of(schedules)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("mill,4,9,-5,9\nquay,2,5,-3,6", "cover hurts the defender at 2 of 2"),
        ("mill,4,9,5,9\nquay,2,1,3,6", "cover hurts the defender at 1 of 2"),
        ("mill,-9,4,-5,9\nquay,0,0,-3,6", "cover hurts the defender at 1 of 2"),
        ("mill,4,-9,9,-5\nquay,2,-5,6,-3", "cover helps the attacker at 2 of 2"),
    ],
)
def test_doubtful_signs_draw_a_warning(value_of, lines, message):
    with pytest.warns(stackga.StackgaWarning, match=f"{message} targets. Check the signs"):
        value_of(targets=HEADER + lines)


def test_the_signs_of_each_type_are_checked(value_of):
    lines = "thief,0.5,mill,4,-9,-5,9\nvandal,0.5,mill,4,9,-5,9"
    with pytest.warns(stackga.StackgaWarning, match="for type 'vandal'"):
        value_of(targets="type,prior," + HEADER + lines)


def test_signed_payoffs_draw_none(value_of):
    signed = HEADER + "mill,4,-9,-5,9\nquay,2,-5,-3,6\n"
    assert value_of(targets=signed) == pytest.approx(-1.652174, abs=1e-6)
    assert value_of(targets=signed + "decoy,-1,0,-9,-8") == pytest.approx(-1.652174, abs=1e-6)
