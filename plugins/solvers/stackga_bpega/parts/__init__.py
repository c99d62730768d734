"""The parts that a solver puts into the evolution loop."""
