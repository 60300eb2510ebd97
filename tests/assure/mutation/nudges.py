"""Every limit, deadline and constant of the kernel, moved up and down by one tick or one step."""

import ast
import importlib
import sys

from tests.assure.mutation.mutants import Mutant, numbered

NUDGE = "nudge"


def step_of(value):
    """One for a count; otherwise 0.01 in SI units, or a hundredth of a value that is under 1."""
    return 1 if isinstance(value, int) else float(f"{min(0.01, abs(value) / 100):.2g}")


def nudges_of(target, file, source):
    from acsf_ctrl import Calibration
    from acsf_ctrl.kernel.limits import limits_of

    tree, limits = ast.parse(source), limits_of(Calibration())
    constants = vars(importlib.import_module(target.module_of(file)))
    found = [
        ("", statement, name.id, constants[name.id])
        for statement in tree.body
        if _is_a_figure(statement)
        for name in _assigned(statement)
        if isinstance(name, ast.Name)
    ]
    if file.endswith("limits.py"):
        record = limits.later if file.startswith("later/") else limits
        found += [
            (function.name, statement, ast.unparse(field), getattr(record, field.attr))
            for function in tree.body
            if isinstance(function, ast.FunctionDef)
            for statement in function.body
            for field in _assigned(statement)
            if isinstance(field, ast.Attribute)
        ]
    return numbered(mutant for each in found for mutant in _moved(file, source, *each))


def _is_a_figure(statement):
    """Sets of input bits are not figures: they are made by a call or joined with `|`."""
    return isinstance(statement, ast.Assign) and not any(
        isinstance(node, ast.BitOr)
        or (isinstance(node, ast.Call) and ast.unparse(node.func) != "ticks_in")
        for node in ast.walk(statement.value)
    )


def _assigned(statement):
    targets = statement.targets if isinstance(statement, ast.Assign) else []
    return [each for target in targets for each in getattr(target, "elts", [target])]


def _moved(file, source, scope, statement, name, value):
    if isinstance(value, list):
        for index, each in enumerate(value):
            yield from _moved(file, source, scope, statement, f"{name}[{index}]", each)
    elif type(value) in (int, float) and abs(value) < sys.float_info.max:  # no step moves that
        end = sum(map(len, source.splitlines(keepends=True)[: statement.end_lineno]))
        lines = range(statement.lineno, statement.end_lineno + 1)
        for sign in "+-":
            move = f"{' ' * statement.col_offset}{name} {sign}= {step_of(value)}"
            yield Mutant(file, scope, NUDGE, lines, source, end - 1, end - 1, f"\n{move}")
