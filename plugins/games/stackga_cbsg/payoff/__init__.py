"""The expected index of a defence and an attack."""
