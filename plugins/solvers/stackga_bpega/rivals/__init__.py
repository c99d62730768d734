"""Other heuristics to measure a GA against, with its memory of pairs, its budget and its audit."""
