"""A former name."""

from stackga_bpega.solvers import SWITCHES as SWITCHES
from stackga_bpega.solvers import PlusOptions as PlusOptions
