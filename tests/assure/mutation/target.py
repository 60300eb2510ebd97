"""What is mutated, and which tests must notice."""

from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[3]


@dataclass(frozen=True)
class Target:
    package: str
    tests: tuple[str, ...]  # pytest's arguments
    root: Path = ROOT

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

    def module_of(self, file):
        return ".".join([self.package, *file.removesuffix(".py").split("/")])


KERNEL = Target("acsf_ctrl.kernel", ("tests/kernel",))
# The command's tests read recordings, which takes minutes without the JIT.
CHECKER = Target("acsf_ctrl.checker", ("tests/checker", "--ignore=tests/checker/test_command.py"))
TARGETS = {target.name: target for target in (KERNEL, CHECKER)}
