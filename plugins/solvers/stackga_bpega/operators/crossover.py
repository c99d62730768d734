"""Mating: ``mate(first, second)`` returns two children, and may change its arguments."""

from deap import tools

Couple = tuple[list[int], list[int]]


def one_point(first: list[int], second: list[int]) -> Couple:
    """Swaps the variables after a random cut."""
    return tools.cxOnePoint(first, second) if len(first) > 1 else (first, second)


def two_point(first: list[int], second: list[int]) -> Couple:
    """Swaps the variables between two random cuts."""
    return tools.cxTwoPoint(first, second) if len(first) > 1 else (first, second)


def uniform(first: list[int], second: list[int], indpb: float = 0.5) -> Couple:
    """Swaps each variable with chance ``indpb``."""
    return tools.cxUniform(first, second, indpb)
