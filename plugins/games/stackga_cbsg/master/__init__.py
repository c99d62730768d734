"""The operator's problem against the attacks met so far."""
