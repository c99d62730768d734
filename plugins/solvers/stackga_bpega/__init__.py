"""The co-evolutionary solvers ``bpega``, ``bpega_archive`` and ``bpega_plus``."""

import stackga  # noqa: F401  It answers to this package's former module names, as in pickles.
