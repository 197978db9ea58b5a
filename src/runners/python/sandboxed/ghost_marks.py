"""Compiles a module so that each of its functions says when it is called.

A trace function would run for every call in every library, and more than doubles the time of a test.
A mark is a constant in the function's own code, so it needs no name that the function might lack.
"""

from __future__ import annotations

import ast
import re
from types import CodeType
from typing import Callable

# Stands before a function's name in the compiled code, until `bind_marks` puts a callable in its place.
PLACEHOLDER = "\0ghost "
# In place of a name: gives the context manager around the body of a function that keeps its results.
CACHED = "<cached>"
# As in `lru_cache` and `memoize`. A cached property lives and dies with its instance.
NAMES_CACHE = re.compile(r"(lru_)?cached?|memoi[sz]ed?")


def compile_marked(source: bytes, path: str) -> CodeType:
    tree = ast.parse(source, path)
    mark_functions(tree, "", None)
    return compile(tree, path, "exec", dont_inherit=True)


def bind_marks(code: CodeType, make_mark: Callable[[str], object]) -> CodeType:
    """`make_mark` gets a name such as `Cart.add`."""

    def bind(constant: object) -> object:
        if isinstance(constant, CodeType):
            return bind_marks(constant, make_mark)
        if isinstance(constant, str) and constant.startswith(PLACEHOLDER):
            return make_mark(constant[len(PLACEHOLDER) :])
        return constant

    return code.replace(co_consts=tuple(map(bind, code.co_consts)))


def mark_functions(node: ast.AST, classes: str, function: str | None) -> None:
    """What is nested in a `function` counts as a call of that."""
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            if isinstance(child, (ast.FunctionDef, ast.AsyncFunctionDef)):
                name = function or classes + child.name
                mark_functions(child, classes, name)
                insert_mark(child, name)
            elif isinstance(child, ast.ClassDef):
                mark_functions(child, f"{classes}{child.name}.", function)
            else:
                mark_functions(child, classes, function)


def insert_mark(function: ast.FunctionDef | ast.AsyncFunctionDef, name: str) -> None:
    at = 0 if ast.get_docstring(function, clean=False) is None else 1
    docstring, body = function.body[:at], function.body[at:]
    neighbour = (body or docstring)[0]
    statement: ast.stmt = ast.copy_location(ast.Expr(call_placeholder(name)), neighbour)
    body.insert(0, ast.fix_missing_locations(statement))
    if isinstance(function, ast.FunctionDef) and any(map(is_cache, function.decorator_list)):
        statement = ast.copy_location(
            ast.With([ast.withitem(call_placeholder(CACHED), None)], body), neighbour
        )
        body = [ast.fix_missing_locations(statement)]
    function.body = docstring + body


def call_placeholder(name: str) -> ast.expr:
    # The compiler warns about a call of plain text.
    return ast.Call(ast.BoolOp(ast.Or(), [ast.Constant(None), ast.Constant(PLACEHOLDER + name)]), [], [])


def is_cache(decorator: ast.expr) -> bool:
    called = decorator.func if isinstance(decorator, ast.Call) else decorator
    return bool(NAMES_CACHE.fullmatch(getattr(called, "attr", None) or getattr(called, "id", "")))
