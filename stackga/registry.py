"""Finds plugins through entry points, and builds games and solvers by name."""

from stackga.running.discovery.registry import *

__all__ = ["build", "load"]
