"""Cost-based backward induction: the exhaustive solver."""
