"""What a game may offer beyond ``payoffs``. Solvers and commands look for these methods."""

from stackga.core.abilities import *
