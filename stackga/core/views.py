"""How a result reaches the code that shows it, which lies above the core."""

from importlib import import_module
from typing import Any

_provider = ""


def provide(module: str) -> None:
    """Names the module with ``result_html`` and ``plot_result``. It is imported on first use."""
    global _provider
    _provider = module


def provider() -> Any:
    return import_module(_provider)
