"""The public API explains itself in NumPy's style, and every example in the source runs."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest

from support.public import public_objects
from support.source import MODULES

WITH_EXAMPLES = sorted(
    name.removesuffix(".__init__")
    for name, path in MODULES.items()
    if ">>> " in path.read_text("utf-8")
)


def sections(code):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{4,}\n", inspect.getdoc(code) or "", flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def gaps_in_call(code):
    if not inspect.getdoc(code):
        yield "a docstring"
        return
    found = sections(code)
    text = found.get("Parameters", "") + found.get("Attributes", "")
    named = set(re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", text, re.MULTILINE))))
    try:
        signature = inspect.signature(code)
    except ValueError:  # An exception's class.
        return
    for name, parameter in signature.parameters.items():
        variadic = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if name not in (*named, "self", "cls") and not (variadic and inspect.isclass(code)):
            yield f"the argument {name}"
    if not inspect.isclass(code):
        if signature.return_annotation is not None and not found.keys() & {"Returns", "Yields"}:
            yield "Returns"
        if re.search(r"^ +raise \w", inspect.getsource(code), re.M) and "Raises" not in found:
            yield "Raises"


def gaps(name, code):
    yield from (f"{name} lacks {gap}" for gap in gaps_in_call(code))
    if "Examples" not in sections(code) and not getattr(code, "_is_protocol", False):
        yield f"{name} lacks Examples"
    bases = [b for b in getattr(code, "__mro__", ()) if b.__module__.startswith("stackga")]
    for member in sorted({each for base in bases for each in vars(base) if each[0] != "_"}):
        value = getattr(code, member, None)
        if inspect.isroutine(value) and not isinstance(value, cached_property):
            yield from (f"{name}.{member} lacks {gap}" for gap in gaps_in_call(value))
        elif isinstance(value, property | cached_property) and not inspect.getdoc(value):
            yield f"{name}.{member} lacks a docstring"


def test_every_public_function_and_class_is_described():
    described = {
        code: name
        for name, code in public_objects().items()
        if inspect.isclass(code) or inspect.isfunction(code)
    }
    assert len(described) > 80
    missing = [gap for code, name in described.items() for gap in gaps(name, code)]
    assert not missing, "\n".join(missing)


def test_a_bare_docstring_is_found_out():
    def bare(game, *, seed) -> int:
        """Solves it."""
        raise ValueError

    lacking = ["the argument game", "the argument seed", "Returns", "Raises", "Examples"]
    assert list(gaps("bare", bare)) == [f"bare lacks {each}" for each in lacking]


@pytest.mark.filterwarnings("ignore::stackga.StackgaWarning")
@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module, workdir, no_images):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.testmod(import_module(module), optionflags=flags)
    assert (failed, attempted > 0) == (0, True)
