"""What lies between an evaluator and a game: batches, workers, the journal, and noise."""
