"""A comparison as text, LaTeX, charts, MLflow runs and IOHprofiler files."""
