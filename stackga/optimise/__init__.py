"""The one door to HiGHS, and to compiled code."""
