"""Every small edit to a source file that the mutation test makes.

Text and type annotations are left alone, and so are the calls of `spend`, which decide no proof.
"""

import ast
from collections import Counter
from collections.abc import Iterator
from copy import copy
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

OPERATORS: dict[type, list[type]] = {
    ast.Lt: [ast.LtE, ast.GtE], ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE], ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq], ast.NotEq: [ast.Eq], ast.Is: [ast.IsNot], ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn], ast.NotIn: [ast.In], ast.And: [ast.Or], ast.Or: [ast.And],
    ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.FloorDiv], ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv], ast.Pow: [ast.Mult], ast.LShift: [ast.RShift], ast.RShift: [ast.LShift],
    ast.BitAnd: [ast.BitOr], ast.BitOr: [ast.BitAnd], ast.BitXor: [ast.BitOr],
}  # fmt: skip
NAMES = {
    "min": "max", "max": "min", "any": "all", "all": "any", "gcd": "lcm", "lcm": "gcd",
    "and_": "or_", "or_": "and_", "sorted": "list", "reversed": "list", "sum": "max",
}  # fmt: skip
DELETED = (ast.Expr, ast.AugAssign, ast.Raise, ast.Continue, ast.Break)


class Mutant(NamedTuple):
    """`function` is the outermost one around the edit; None where the edit takes effect on import."""

    name: str
    file: Path
    function: str | None
    lines: range
    tree: ast.Module
    node: ast.AST
    edited: ast.AST

    def compiled(self) -> CodeType:
        """This spoils `tree` for other mutants, so call it in a process of its own."""
        for parent in ast.walk(self.tree):
            for field, value in ast.iter_fields(parent):
                if value is self.node:
                    setattr(parent, field, self.edited)
                elif isinstance(value, list) and self.node in value:
                    value[value.index(self.node)] = self.edited
        return compile(ast.fix_missing_locations(self.tree), self.file, "exec")


def _with(node: ast.AST, **fields: Any) -> ast.AST:
    edited = copy(node)
    vars(edited).update(fields)
    return edited


def _edits(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                yield from (
                    _with(node, ops=[*ops[:at], new(), *ops[at + 1 :]]) for new in OPERATORS[type(op)]
                )
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op):
            yield from (_with(node, op=new()) for new in OPERATORS.get(type(op), ()))
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Name(id=name) if name in NAMES:
            yield _with(node, id=NAMES[name])
    match node:
        case ast.If() | ast.IfExp():
            yield from (_with(node, test=ast.Constant(value)) for value in (True, False))
        case ast.comprehension(ifs=[_, *_]):
            yield _with(node, ifs=[])
        case ast.BoolOp(values=values):
            for at in range(len(values)):
                rest = [*values[:at], *values[at + 1 :]]
                yield _with(node, values=rest) if rest[1:] else rest[0]
        case ast.BinOp(op=ast.Add() | ast.Sub(), left=left, right=right) if not isinstance(
            right, ast.Constant
        ):
            yield left
        case ast.Expr(value=ast.Constant() | ast.Call(func=ast.Attribute(attr="spend"))):
            pass
        case ast.Assign(targets=[ast.Subscript() | ast.Attribute()]):
            yield ast.Pass()
        case _ if isinstance(node, DELETED):
            yield ast.Pass()


def _children(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "spend":
        return
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                yield field, child


def _brief(node: ast.AST) -> str:
    return ast.unparse(node).strip().partition("\n")[0][:90]


def mutants(file: Path, root: Path) -> Iterator[Mutant]:
    """A name has no line number, so that it outlasts edits elsewhere in the file."""
    tree, seen = ast.parse(file.read_text()), Counter[str]()

    place = file.relative_to(root).as_posix()

    def visit(
        node: ast.AST, parent: ast.AST, scope: str, function: str | None, lines: range
    ) -> Iterator[Mutant]:
        if isinstance(node, ast.stmt):
            lines = range(node.lineno, (node.end_lineno or node.lineno) + 1)
        for edited in _edits(node):
            context = f" in {_brief(parent)}" if isinstance(node, ast.Constant | ast.Name) else ""
            name = f"{place} {scope or '-'}: {_brief(node)} => {_brief(edited)}{context}"
            seen[name] += 1
            yield Mutant(
                name + f" #{seen[name]}" * (seen[name] > 1), file, function, lines, tree, node, edited
            )
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and function is None:
            scope = f"{scope}.{node.name}".lstrip(".")
        for field, child in _children(node):
            inside = scope if isinstance(node, ast.FunctionDef) and field == "body" else function
            yield from visit(child, node, scope, inside, lines)

    return visit(tree, tree, "", None, range(0))
