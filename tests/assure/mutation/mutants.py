"""The mutants of a source file, made by mutmut's operators.

`mutmut run` passes over decorated functions, which is the whole kernel and every monitor, and over
constants. So its operators are applied here, to those as well.
"""

from collections import Counter
from dataclasses import dataclass, replace

import libcst as cst
import libcst.matchers as m
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

# Changing a name's case repeats what "string.wrap" does.
_OPERATORS = [row for row in mutation_operators if row[1] not in ("string.lower", "string.upper")]
_COMPILED = m.FunctionDef(decorators=[m.Decorator(m.Name("compiled") | m.Name("inlined"))])
_TO_NONE = ("assignment", "argument.removal")


@dataclass(frozen=True)
class Mutant:
    file: str
    scope: str
    operator: str
    lines: range  # a test that runs none of these cannot notice
    original: str  # the whole file
    start: int
    stop: int
    replacement: str
    compiled: bool = False
    repeat: int = 0

    @property
    def source(self):
        return self.original[: self.start] + self.replacement + self.original[self.stop :]

    @property
    def place(self):
        return f"{self.file} {self.scope}".strip()

    @property
    def line(self):
        return self.original.count("\n", 0, self.start) + 1

    @property
    def before(self):
        return _whole_lines(self.original, self.start, self.stop)

    @property
    def after(self):
        """With `place`, the name of the mutant. It outlasts edits elsewhere in the file."""
        text = _whole_lines(self.source, self.start, self.start + len(self.replacement))
        return f"{text} ({self.repeat + 1})" if self.repeat else text

    @property
    def name(self):
        return f"{self.place}: {self.after}"


def mutants_of(file, source):
    wrapper = MetadataWrapper(cst.parse_module(source))
    collector = _Collector(file, source, wrapper.module)
    wrapper.visit(collector)
    return numbered(collector.mutants)


def numbered(mutants):
    """Tells apart the mutants that read the same."""
    seen, result = Counter(), []
    for mutant in mutants:
        result.append(replace(mutant, repeat=seen[mutant.name]))
        seen[mutant.name] += 1
    return result


class _Collector(cst.CSTVisitor):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, file, source, module):
        self.mutants = []
        self._file, self._source, self._module = file, source, module
        self._line_starts = [0, 0, *(i + 1 for i, char in enumerate(source) if char == "\n")]
        self._path = []

    def on_visit(self, node):
        self._path.append(node)
        if m.matches(node, m.Annotation() | m.Decorator()) or _is_prose(node):
            return False
        in_function = any(isinstance(each, cst.FunctionDef | cst.Lambda) for each in self._path)
        for kind, operator, mutate in _OPERATORS:
            if isinstance(node, kind) and (in_function or operator not in _TO_NONE):
                for mutated in mutate(node):
                    self._add(node, mutated, operator)
        return True

    def on_leave(self, node):
        self._path.pop()

    def _add(self, node, mutated, operator):
        old, new = (self._module.code_for_node(each) for each in (node, mutated))
        where = self.get_metadata(PositionProvider, node)
        offset = self._line_starts[where.start.line] + where.start.column
        start, old, new = _locate(self._source, offset, old, new)
        same_start = _shared_length(old, new)
        same_end = _shared_length(old[same_start:][::-1], new[same_start:][::-1])
        replacement = new[same_start : len(new) - same_end]
        if old.replace("False", "None") == new.replace("False", "None"):
            return  # None is as false as False in Python, and Numba and mypy refuse it
        statement = next(e for e in reversed(self._path) if isinstance(e, cst.BaseStatement))
        first = self.get_metadata(PositionProvider, statement).start.line
        scopes = [e for e in self._path if isinstance(e, cst.FunctionDef | cst.ClassDef)]
        self.mutants.append(
            Mutant(
                self._file,
                ".".join(each.name.value for each in scopes),
                operator,
                range(first, where.end.line + 1),
                self._source,
                start + same_start,
                start + len(old) - same_end,
                replacement,
                any(m.matches(each, _COMPILED) for each in scopes),
            )
        )


def _locate(source, offset, old, new):
    """Where a node's code begins, and both codes as they would stand there.

    libcst prints a node with its brackets and spaces, but without the indentation of its block.
    """
    for indent in range(0, 41, 4):
        indented = [code.replace("\n", "\n" + " " * indent) for code in (old, new)]
        start = source.rfind(indented[0], 0, offset + len(indented[0]))
        if start >= 0 and offset - start <= len(old):
            return start, *indented
    raise LookupError(f"cannot place {old!r}")


def _shared_length(one, other):
    differing = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _is_prose(node):
    return isinstance(node, cst.SimpleString) and " " in node.value


def _whole_lines(text, start, stop):
    lines = text[text.rfind("\n", 0, start) + 1 : text.find("\n", stop)].splitlines()
    return " ".join(" ".join(line.partition("  # ")[0] for line in lines).split())
