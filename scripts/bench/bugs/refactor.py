"""Rewrites the Python on standard input without changing what it does: other local names, other layout."""

import ast
import sys


def rename_locals(function: ast.FunctionDef) -> None:
    nodes = list(ast.walk(function))
    assigned = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    fixed = {node.arg for node in nodes if isinstance(node, ast.arg)}
    fixed |= {node.name for node in nodes if isinstance(node, (ast.FunctionDef, ast.alias))}
    fixed |= {name for node in nodes if isinstance(node, (ast.Global, ast.Nonlocal)) for name in node.names}
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in assigned - fixed:
            node.id += "_renamed"


module = ast.parse(sys.stdin.read())
for statement in module.body:
    if isinstance(statement, ast.FunctionDef):
        rename_locals(statement)
print(ast.unparse(module))
