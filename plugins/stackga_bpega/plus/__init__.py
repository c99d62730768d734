"""``bpega_plus``: the same loop, with improvements that can each be switched off."""
