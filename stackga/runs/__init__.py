"""One logged run, and repeating it."""
