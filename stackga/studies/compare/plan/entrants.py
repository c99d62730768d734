"""The operators and solvers that a benchmark is given, and their names as variants."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.core.basics.plain import as_text
from stackga.files.scope import locate
from stackga.files.text import read_text
from stackga.running.discovery.kinds import OPERATOR_KINDS, kind_of
from stackga.running.spec.source import MOST_MEGABYTES
from stackga.running.spec.yaml_text import parse_yaml
from stackga.solving.function_solver import FunctionSolver
from stackga.solving.solver import Solver
from stackga.studies.compare.plan.variants import as_section, blaming

KINDS = (*OPERATOR_KINDS, "solver")
STOCK, PLACEBO = "stock", "placebo"
_SAME_SIGNATURE = ({"selection", "survival", "opponents"}, {"mutation", "repair"})


@dataclass(frozen=True)
class Entrant:
    code: Any
    arguments: Mapping[str, Any]
    kind: str
    title: str = ""
    """Its name, if that is not made from its code and arguments."""

    @classmethod
    def of(cls, given: Any, kind: str | None) -> "Entrant":
        arguments = dict(given) if isinstance(given, Mapping) else {"name": given}
        code = arguments.pop("name", None)
        if isinstance(code, partial) and not code.args:
            arguments = {**code.keywords, **arguments}
            code = code.func
        if not (isinstance(code, str | Solver) or callable(code)):
            raise InputError(
                f"{as_text(given, 60)} is not an operator. Give a name, file.py:name, a function, "
                "a class, or {name: one of those, ...its arguments}."
            )
        kind = kind or ("solver" if isinstance(code, Solver) else kind_of(code, arguments))
        if kind not in KINDS:
            raise InputError(f"'{_name_of(code)}' is a {kind}, not an operator or a solver.")
        return cls(code, arguments, kind)

    @classmethod
    def baseline(cls, given: Any, kind: str | None) -> "Entrant":
        """``kind`` is that of the rivals. It holds for the baseline only where that is in doubt."""
        with blaming("baseline"):
            if _is_spec_file(given):
                return cls._from_file(Path(given))
            with suppress(InputError):
                own = cls.of(given, None)
                if not any({own.kind, kind} <= alike for alike in _SAME_SIGNATURE):
                    return own
            return cls.of(given, kind)

    @classmethod
    def host(cls, given: Any) -> "Entrant":
        """The solver in which the operators run."""
        with blaming("solver"):
            if _is_spec_file(given):
                return cls._from_file(Path(given))
            section = as_section(given)
            if "name" not in section:
                raise InputError("needs a name, as in {name: bpega_plus, restarts: false}.")
            return cls.of(section, "solver")

    @classmethod
    def _from_file(cls, path: Path) -> "Entrant":
        spec = parse_yaml(read_text(locate(path), MOST_MEGABYTES), path.name)
        if not (isinstance(spec, Mapping) and spec.get("solver")):
            raise InputError(f"{path.name} has no 'solver' section.")
        return replace(cls.of(as_section(spec["solver"]), "solver"), title=path.stem)

    def section(self) -> dict[str, Any]:
        return {"name": self.code, **self.arguments}

    def keys(self) -> dict[str, Any]:
        """How it changes the stock solver."""
        if self.kind == "solver":
            return self.section()
        return {self.kind: self.section() if self.arguments else self.code}

    def name(self, short: bool) -> str:
        name = _name_of(self.code)
        listed = ", ".join(f"{key}={as_text(value, 20)}" for key, value in self.arguments.items())
        name = (name.rpartition(":")[2] if short else name) + (f"({listed})" if listed else "")
        return self.title or name


def short_names(entrants: Sequence[Entrant]) -> list[str]:
    """As short as they can be while all differ."""
    taken = Counter([STOCK, PLACEBO, *(each.name(short=True) for each in entrants)])
    names = [each.name(short=taken[each.name(short=True)] == 1) for each in entrants]
    taken = Counter([STOCK, PLACEBO, *names])
    return [name if taken[name] == 1 else f"{name} {n}" for n, name in enumerate(names, 1)]


def _is_spec_file(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) and Path(given).suffix in (".yaml", ".yml", ".json")


def _name_of(code: Any) -> str:
    if isinstance(code, str):
        return code
    if isinstance(code, FunctionSolver) and not code.name:
        return _name_of(code.function)
    return str(getattr(code, "__name__", getattr(code, "name", "") or type(code).__name__))
