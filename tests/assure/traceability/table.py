"""The tables beside this file, one for each part of the texts. A paragraph's keys are `Entry`'s."""

import ast
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tests.shared_data import ROOT


class Part(NamedTuple):
    """`prefix` makes a number the name by which monitors cite it."""

    file: str
    prefix: str
    title: str


PARTS = [
    Part("regulation", "", "02 series: 5.1.6.1, 5.4.1 and 5.6"),
    Part("annex8", "Annex 8, ", "02 series: Annex 8"),
    Part("draft", "draft ", "2015 draft"),
    Part("annex7", "draft Annex 7, ", "2015 draft: Annex 7"),
    Part("netherlands", "draft NL ", "2015 draft: the Netherlands' tests"),
    Part("later", "later series ", "Later series"),
]


class Reference(NamedTuple):
    path: str
    names: list[str]

    def dead(self):
        """In Python a name must be defined; in any other file it must occur."""
        path = ROOT / self.path
        if not path.is_file() or not self.names:
            return [self.path]
        known = _defined_in(path) if path.suffix == ".py" else path.read_text("utf-8")
        return [f"{self.path}: {name}" for name in self.names if name not in known]


@dataclass(frozen=True)
class Entry:
    part: Part
    number: str
    topic: str
    code: list[str] = field(default_factory=list)
    """Each is a file under acsf_ctrl, then names in it."""
    tests: list[str] = field(default_factory=list)
    """Each is a file under tests, then tests in it, without `test_`."""
    monitors: list[str] = field(default_factory=list)
    """Those that judge this paragraph though they cite another."""
    run: str = ""
    """What the procedures of Annex 7 call this test."""
    printed: str = ""
    """The number in the text, where that has the old and the new last digit run together."""
    outside: str = ""
    """What software cannot show, and why."""
    missing: str = ""
    """What software could do or show, and this project does not."""
    no_rule: str = ""
    """Why there is nothing to meet."""
    note: str = ""

    @property
    def name(self):
        return self.part.prefix + self.number

    @property
    def code_references(self):
        return [Reference(f"acsf_ctrl/{path}", names) for path, *names in map(str.split, self.code)]

    @property
    def test_references(self):
        return [
            Reference(f"tests/{path}", [f"test_{name}" for name in names])
            for path, *names in map(str.split, self.tests)
        ]


def entries():
    return [Entry(part, number, **keys) for part in PARTS for number, keys in _read(part).items()]


def is_heading(entry, table):
    return any(other.name.startswith(f"{entry.name}.") for other in table)


def _read(part):
    return tomllib.loads(Path(__file__).with_name(f"{part.file}.toml").read_text("utf-8"))


@cache
def _defined_in(path):
    return set(_names(ast.parse(path.read_bytes())))


def _names(scope):
    for node in scope.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.ClassDef):
            yield from (f"{node.name}.{name}" for name in _names(node))
        elif isinstance(node, ast.Assign):
            parts = (part for target in node.targets for part in ast.walk(target))
            yield from (part.id for part in parts if isinstance(part, ast.Name))
