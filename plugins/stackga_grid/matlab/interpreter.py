"""Walks a file's statements and blocks."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import numpy as np

from stackga import InputError
from stackga_grid.matlab.blocks import Block, group
from stackga_grid.matlab.library import COLUMN_NAMES
from stackga_grid.matlab.tokens import Statement, Token, split_statements
from stackga_grid.matlab.values import (
    Unknown,
    UnsupportedError,
    Value,
    is_true,
    matrix,
    scalar,
)
from stackga_grid.matlab.workspace import Workspace, assignment_sign

MOST_LOOP_STEPS = 1_000_000

_LEAVE_VARIABLES_ALONE = {
    *("assert", "error", "warning", "disp", "display", "fprintf", "printf", "format", "more"),
    *("clc", "close", "tic", "toc", "addpath", "save", "savecase", "printpf", "case_info"),
    *("runpf", "rundcpf", "runcpf", "runopf", "rundcopf"),
    *("figure", "plot", "bar", "subplot", "hold", "grid", "title", "xlabel", "ylabel", "legend"),
}
_REACH_ANYWHERE = {"assignin", "builtin", "eval", "evalc", "evalin", "feval", "str2func"}
_STRUCTURE = {
    *("if", "elseif", "else", "while", "break", "continue"),
    *("switch", "case", "otherwise", "try", "catch"),
}


class _ReturnError(Exception):
    pass


def evaluate(text: str) -> tuple[dict[str, Value], list[str]]:
    """The variables at the end of a script or of its main function, and that function's outputs."""
    items = group(split_statements(text))
    outputs: list[str] = []
    if items and isinstance(main := items[0], Block) and main.keyword.text == "function":
        header, body = main.clauses[0].header, main.clauses[0].body
        outputs = [
            each.text for each in header[1 : assignment_sign(header) or 1] if each.kind == "name"
        ]
        for nested in _functions(body) if main.closed else ():
            _refuse(nested.keyword, "a nested function")
        for stray in (item for item in items[1:] if not _functions([item])):
            _refuse(stray.keyword if isinstance(stray, Block) else stray[0], "code after the 'end'")
        items = body + items[1:]
    interpreter = _Interpreter(_functions(items))
    with np.errstate(all="ignore"), suppress(_ReturnError):
        interpreter.run(items)
    return interpreter.workspace.variables, outputs


def _functions(items: Sequence[Statement | Block]) -> list[Block]:
    return [item for item in items if isinstance(item, Block) and item.keyword.text == "function"]


def _refuse(token: Token, what: str) -> NoReturn:
    raise InputError(f"line {token.line}: {what} is not supported, and may change the network.")


def _checked_sign(statement: Statement) -> int | None:
    """``assignment_sign``, refusing a statement of which it is unclear what it assigns."""
    for token in statement:
        if (name := token.text.strip("'\"")) in _REACH_ANYWHERE:  # Also as in cellfun('eval', c).
            _refuse(token, f"'{name}'")
    first, sign = statement[0], assignment_sign(statement)
    if sign is None:
        return None
    plain = first.kind == "name" and statement[1].kind == "symbol" and first.text not in _STRUCTURE
    if not (plain or first.text == "[") or assignment_sign(statement[sign + 1 :]) is not None:
        _refuse(first, "this form of assignment")
    return sign


class _Interpreter:
    def __init__(self, functions: Sequence[Block]) -> None:
        self.workspace = Workspace()
        self._steps = 0
        # The file's own functions are not run, even where they take a known name.
        self._own_functions = {
            name.text: Unknown(name.line, f"the file's own function '{name.text[:40]}' is not run")
            for block in functions
            for header in block.statements()
            if header[0].text == "function"
            for name in header[(assignment_sign(header) or 0) + 1 :][:1]
        }
        self.workspace.variables.update(self._own_functions)

    def run(self, items: Sequence[Statement | Block]) -> None:
        for item in items:
            if not isinstance(item, Block):
                self._statement(item)
            elif item.keyword.text != "function":
                self._block(item)

    def _statement(self, statement: Statement) -> None:
        first, sign = statement[0], _checked_sign(statement)
        if sign is not None:
            self.workspace.assign(statement, sign)
        elif first.text == "return":
            raise _ReturnError
        elif first.text == "error":
            raise InputError(f"line {first.line}: the file stops itself with an error.")
        elif first.text == "define_constants":
            for columns in COLUMN_NAMES.values():
                self.workspace.variables.update({name: scalar(n) for name, n in columns.items()})
        elif first.text in ("clear", "clearvars"):
            self._clear(statement)
        else:
            self._require_no_effect(statement)

    def _require_no_effect(self, statement: Statement) -> None:
        """A statement that assigns nothing may only print, plot, save or solve."""
        first = statement[0]
        if first.text not in self._own_functions:
            if first.text in _LEAVE_VARIABLES_ALONE:
                return
            with suppress(UnsupportedError):
                if first.text in self.workspace.variables:
                    self.workspace.value(statement)
                    return
        _refuse(first, f"the statement {first.text[:40]!r}")

    def _clear(self, statement: Statement) -> None:
        if any(token.kind != "name" for token in statement):
            _refuse(statement[0], f"this form of '{statement[0].text}'")
        variables, names = self.workspace.variables, {token.text for token in statement[1:]}
        for name in list(variables) if names <= {"all", "variables"} else names:
            variables.pop(name, None)
        variables.update(self._own_functions)

    def _block(self, block: Block) -> None:
        keyword = block.keyword
        try:
            if keyword.text == "if":
                self._choose(block)
            elif keyword.text == "for":
                self._repeat(block)
            else:
                raise UnsupportedError(f"'{keyword.text}' is not supported")
        except UnsupportedError as error:
            cause = (
                f"it depends on the '{keyword.text}' of line {keyword.line}, where {error.cause}"
            )
            self._forget(block, cause)

    def _choose(self, block: Block) -> None:
        for clause in block.clauses:
            header = clause.header
            if header[0].text == "else" or is_true(self.workspace.value(header[1:])):
                self.run(clause.body)
                return

    def _repeat(self, block: Block) -> None:
        header, body = block.clauses[0].header[1:], block.clauses[0].body
        if header and header[0].text == "(":
            header = header[1:-1]
        if assignment_sign(header) != 1:
            raise UnsupportedError("the loop has no variable")
        statements = list(block.statements())
        if any(statement[0].text in ("break", "continue") for statement in statements):
            raise UnsupportedError("'break' and 'continue' are not supported")
        columns = matrix(self.workspace.value(header[2:]))
        self._steps += (columns.shape[1] + 1) * sum(map(len, statements))
        if self._steps > MOST_LOOP_STEPS:
            raise InputError(
                f"line {block.keyword.line}: loops take more than the limit of "
                f"{MOST_LOOP_STEPS:,} steps."
            )
        for column in columns.T:
            self.workspace.variables[header[0].text] = column[:, None].copy()
            self.run(body)

    def _forget(self, block: Block, cause: str) -> None:
        """Whatever a block that cannot be followed might assign becomes unknown."""
        for statement in block.statements():
            first = statement[0]
            if first.text in ("for", "parfor"):
                names = [token for token in statement[1:3] if token.kind == "name"]
                self.workspace.forget(names[:1], Unknown(first.line, cause))
                if sum(token.text == "=" for token in statement) > 1:
                    _refuse(first, "a loop on one line without a comma")
            elif (sign := _checked_sign(statement)) is not None:
                self.workspace.forget(statement[:sign], Unknown(first.line, cause))
            elif first.text not in _STRUCTURE:
                self._require_no_effect(statement)
