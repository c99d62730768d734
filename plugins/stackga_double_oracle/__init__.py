"""The leader's optimal mixed strategy in any zero-sum game, and schedules that carry it out."""

from stackga_double_oracle.mixture import sample_schedules

__all__ = ["sample_schedules"]
