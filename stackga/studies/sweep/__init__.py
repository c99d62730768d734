"""Many cells under one parent run: their workers, their table, and resuming them."""
