"""The voltage game of An et al.: covert load attacks against reactive compensation."""
