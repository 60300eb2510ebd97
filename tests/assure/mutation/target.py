"""What is mutated, and which tests must notice."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[3]


@dataclass(frozen=True)
class Target:
    package: str
    tests: tuple[str, ...]  # patterns of files
    root: Path = ROOT
    jit: bool = False  # for speed; mutants of compiled functions are interpreted in any case

    @property
    def name(self):
        return self.package.rpartition(".")[2]

    @property
    def folder(self):
        return self.root.joinpath(*self.package.split("."))

    def files(self):
        return sorted(
            path.relative_to(self.folder).as_posix() for path in self.folder.rglob("*.py")
        )

    def test_files(self):
        return sorted({str(path) for pattern in self.tests for path in self.root.glob(pattern)})

    def module_of(self, file):
        return ".".join([self.package, *file.removesuffix(".py").split("/")])


KERNEL = Target("acsf_ctrl.kernel", ("tests/kernel/test_*.py",))
# Those that judge by one monitor at a time. The others would only add to the wait.
_SHARP = ("logic_*", "rule_*", "later_excuses", "later_facts_*", "later_rule_*", "later_status")
CHECKER = Target("acsf_ctrl.checker", tuple(f"tests/checker/test_{s}.py" for s in _SHARP), jit=True)
TARGETS = {target.name: target for target in (KERNEL, CHECKER)}
