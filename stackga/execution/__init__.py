"""One solve, from its cell to its analysed result. Nothing here imports MLflow."""
