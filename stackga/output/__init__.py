"""Where results go: MLflow, plots and the terminal."""
