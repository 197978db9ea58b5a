"""Lists the possible slips of Python files. Reads {file: text} as JSON, and prints {file: Analysis}."""

from __future__ import annotations

import ast
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
MOVED_BOUNDARY = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}


class Source:
    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.lines = text.encode().splitlines(keepends=True)
        self.tree = ast.parse(text, file)
        self.called = {node.func for node in ast.walk(self.tree) if isinstance(node, ast.Call)}
        self.fields: dict[str, set[str]] = defaultdict(set)
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Attribute) and node not in self.called:
                self.fields[ast.unparse(node.value)].add(node.attr)

    def get_text(self, node: Any) -> str:
        lines = self.lines[node.lineno - 1 : node.end_lineno]
        lines[-1] = lines[-1][: node.end_col_offset]
        return b"".join(lines)[node.col_offset :].decode()

    def get_offset(self, node: Any) -> int:
        """In UTF-16 units, as JavaScript counts."""
        start = b"".join(self.lines[: node.lineno - 1]) + self.lines[node.lineno - 1][: node.col_offset]
        return len(start.decode().encode("utf-16-le")) // 2


def list_public_functions(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for node in body:
        if isinstance(node, FUNCTIONS) and not node.name.startswith("_"):
            yield prefix + node.name, node
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            yield from list_public_functions(node.body, f"{prefix}{node.name}.")


def walk_statement(node: ast.AST, statement: ast.stmt) -> Iterator[tuple[ast.AST, ast.stmt]]:
    """Each node, with the innermost statement around it."""
    if isinstance(node, ast.stmt):
        statement = node
    yield node, statement
    # Before Python 3.12, the nodes inside an f-string have no reliable position.
    if not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            yield from walk_statement(child, statement)


def is_deletable(node: ast.AST) -> bool:
    """Not a docstring, and not the definition of a name, whose loss any linter shows."""
    if isinstance(node, ast.Expr):
        return not isinstance(node.value, ast.Constant)
    if isinstance(node, ast.Assign):
        return isinstance(node.targets[0], (ast.Attribute, ast.Subscript))
    return isinstance(node, (ast.AugAssign, ast.Raise, ast.Return))


def list_edits(source: Source, node: ast.AST) -> Iterator[tuple[str, Any, str]]:
    """The kind, the node to replace, and its new text."""
    if is_deletable(node):
        yield "deleted statement", node, "pass"
    if isinstance(node, (ast.If, ast.IfExp)):
        yield "negated condition", node.test, f"not ({source.get_text(node.test)})"
    if isinstance(node, ast.Constant) and type(node.value) is int:
        yield "off by one", node, str(node.value + 1)
    if isinstance(node, ast.Compare) and type(node.ops[0]) in MOVED_BOUNDARY:
        operators = [MOVED_BOUNDARY[type(node.ops[0])](), *node.ops[1:]]
        yield "off by one", node, ast.unparse(ast.Compare(node.left, operators, node.comparators))
    if isinstance(node, ast.Await):
        yield "dropped await", node, source.get_text(node).removeprefix("await").lstrip()
    if isinstance(node, ast.Attribute) and node not in source.called:
        fields = sorted(source.fields[ast.unparse(node.value)])
        other = fields[fields.index(node.attr) - 1]
        if other != node.attr:
            yield "another field", node, source.get_text(node).removesuffix(node.attr) + other


class ProbeInserter(ast.NodeTransformer):
    def __init__(self, log: str, probes: dict[ast.AST, str]) -> None:
        self.log = log
        self.probes = probes

    def visit(self, node: ast.AST) -> Any:
        self.generic_visit(node)
        if node not in self.probes:
            return node
        call = f"__import__('slip_probe').log_probe({self.log!r}, {self.probes[node]!r})"
        return [*ast.parse(call).body, node]


def analyse(source: Source, log: str) -> dict[str, Any]:
    candidates = []
    symbols = []
    probes: dict[ast.AST, str] = {}
    for symbol, function in list_public_functions(source.tree.body):
        first_line = min(node.lineno for node in [function, *function.decorator_list])
        has_docs = ast.get_docstring(function) is not None
        for first in function.body[has_docs:][:1]:
            probes[first] = f"{source.file}:{first.lineno}:{first.col_offset}"
            symbols.append({"name": symbol, "probe": probes[first]})
        nodes = [pair for statement in function.body for pair in walk_statement(statement, statement)]
        for node, statement in nodes:
            for kind, replaced, after in list_edits(source, node):
                probes[statement] = f"{source.file}:{statement.lineno}:{statement.col_offset}"
                slip = {
                    "kind": kind,
                    "file": source.file,
                    "symbol": symbol,
                    "symbolLines": [first_line, function.end_lineno],
                    "line": replaced.lineno,
                    "offset": source.get_offset(replaced),
                    "before": source.get_text(replaced),
                    "after": after,
                }
                candidates.append({"slip": slip, "probe": probes[statement]})
    probed = ast.unparse(ProbeInserter(log, probes).visit(source.tree))
    return {"candidates": candidates, "symbols": symbols, "probed": probed}


texts = json.load(sys.stdin.buffer)
json.dump({file: analyse(Source(file, text), sys.argv[1]) for file, text in texts.items()}, sys.stdout)
