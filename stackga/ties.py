"""The tie rule, and the tolerances that every game and solver shares."""

from stackga.core.ties import *
