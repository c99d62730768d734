"""Lehre's Bilinear function, the standard test of competitive co-evolution."""
