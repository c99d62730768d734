"""One solve: the abstract solver, its context, its evaluator, and how its answer is concluded."""
