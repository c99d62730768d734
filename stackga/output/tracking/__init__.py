"""Logs runs to MLflow and reads them back."""
