"""The mixed strong Stackelberg equilibrium, and schedules that carry it out."""

from stackga_sse.schedules import sample_schedules

__all__ = ["sample_schedules"]
