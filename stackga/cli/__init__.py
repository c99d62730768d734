"""The ``stackga`` command."""

from stackga.cli.dispatch import main

__all__ = ["main"]
