"""The attacker's exact best response, by branch and bound."""
