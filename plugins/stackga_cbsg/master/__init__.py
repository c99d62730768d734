"""The operator's problem against known attacks, as a mixed-integer program."""
