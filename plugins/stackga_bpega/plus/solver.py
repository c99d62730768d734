"""A former name."""

from stackga_bpega.solvers import BpegaPlus as BpegaPlus
