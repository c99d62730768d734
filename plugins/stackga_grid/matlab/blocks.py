"""Groups statements into the blocks that keywords open and close."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from stackga import InputError
from stackga_grid.matlab.tokens import Statement, Token
from stackga_grid.matlab.values import MOST_NESTING

_OPENERS = ("function", "if", "for", "parfor", "while", "switch", "try")
_CLOSERS = ("end", "end_try_catch", *(f"end{opener}" for opener in _OPENERS))
_DIVIDERS = {"elseif": "if", "else": "if", "case": "switch", "otherwise": "switch", "catch": "try"}


@dataclass
class Clause:
    header: Statement
    body: list["Statement | Block"] = field(default_factory=list)


@dataclass
class Block:
    """An ``if`` has a clause for each of its alternatives; most other blocks have one."""

    clauses: list[Clause]
    closed: bool = False

    @property
    def keyword(self) -> Token:
        return self.clauses[0].header[0]

    def statements(self) -> Iterator[Statement]:
        """All of them, at any depth, headers included."""
        for clause in self.clauses:
            yield clause.header
            for item in clause.body:
                yield from item.statements() if isinstance(item, Block) else [item]


def group(statements: Sequence[Statement]) -> list[Statement | Block]:
    top: list[Statement | Block] = []
    blocks: list[Block] = []
    for statement in statements:
        word, line = statement[0].text, statement[0].line
        if word in _CLOSERS:
            if not blocks or len(statement) > 1:
                raise InputError(f"line {line}: this '{word}' is out of place.")
            blocks.pop().closed = True
        elif word in _DIVIDERS:
            if not blocks or blocks[-1].keyword.text != _DIVIDERS[word]:
                raise InputError(f"line {line}: this '{word}' has no '{_DIVIDERS[word]}'.")
            blocks[-1].clauses.append(Clause(statement))
        else:
            item = Block([Clause(statement)]) if word in _OPENERS else statement
            (blocks[-1].clauses[-1].body if blocks else top).append(item)
            if isinstance(item, Block):
                blocks.append(item)
        if len(blocks) > MOST_NESTING:
            raise InputError(f"line {line}: blocks nest more than {MOST_NESTING} deep.")
    for keyword in (block.keyword for block in blocks if block.keyword.text != "function"):
        raise InputError(f"line {keyword.line}: this '{keyword.text}' has no 'end'.")
    return top
