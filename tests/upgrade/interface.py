"""What a program can be written against: public names, arguments, flags and spec keys."""

import argparse
import inspect
import re
from importlib import import_module

import stackga
from stackga.cli.commands import COMMANDS
from stackga.running.discovery import registry
from support.public import public_objects

POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def interface():
    """Each promise as a line of text, so that a later release must hold a superset."""
    return sorted({*_python(), *_flags(), *_plugins()})


def _python():
    for name, value in public_objects().items():
        yield from _described(name, value)
        for base in value.__mro__ if isinstance(value, type) else ():
            if base.__module__.startswith("stackga"):
                for member in {*vars(base), *vars(base).get("__annotations__", ())}:
                    if not member.startswith(("_", "model_")):
                        yield from _described(f"{name}.{member}", getattr(value, member, None))


def _described(path, value):
    yield path
    if callable(value) and getattr(value, "__module__", "").startswith("stackga"):
        try:
            parameters = inspect.signature(value).parameters.values()
        except ValueError:  # An exception's class.
            return
        for place, each in enumerate(parameters):
            if each.kind in POSITIONAL:
                yield f"{path}({place}: {each.name})"
            elif each.kind is each.KEYWORD_ONLY:
                yield f"{path}({each.name}=)"


def _flags():
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"stackga.cli.{command}").configure(parser)
        for flag in re.findall(r"--[\w-]+", parser.format_usage()):
            yield f"stackga {command} {flag}"


def _plugins():
    for kind in registry.GROUPS:
        for name in registry.installed(kind):
            yield f"{kind} {name}"
            options = getattr(registry.load(kind, name), "Options", stackga.Options)
            for key, field in options.model_fields.items():
                yield f"{kind} {name}: {field.alias or key}"
