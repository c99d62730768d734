"""The voltage game of An et al.: covert load attacks against reactive compensation."""

import stackga  # noqa: F401  It answers to stackga_cbsg.grid, which older pickles name.
