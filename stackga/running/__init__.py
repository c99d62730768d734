"""From a spec to solved cells: discovery, set-up, the pipeline, and a run's journal."""
