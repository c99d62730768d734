"""The interfaces, and what every game and solver shares. It imports nothing else of stackga."""
