"""The targets-and-resources security game, with one attacker type or several."""
