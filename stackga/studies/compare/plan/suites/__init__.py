"""Named sets of games with known optima: those that ship, and a user's own."""

from stackga.studies.compare.plan.suites.entry import Suite, SuiteGame
from stackga.studies.compare.plan.suites.reading import SuiteSource, suite
from stackga.studies.compare.plan.suites.shipped import SHIPPED, VERSIONS

__all__ = ["SHIPPED", "VERSIONS", "Suite", "SuiteGame", "SuiteSource", "suite"]
