"""A former name."""

from stackga_bpega.solvers import Bpega as Bpega
