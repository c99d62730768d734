"""The co-evolutionary solvers ``bpega`` and ``bpega_plus``, and their stock operators."""
