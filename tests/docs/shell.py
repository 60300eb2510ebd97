"""The manual's shell commands. Each is run, or checked as far as it can be, or fails the test."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from acsf_ctrl.cli.arguments import parser
from acsf_ctrl.cli.common import load_setup
from tests.shared_data import ROOT

# They need root or a bus, so only the files that they name are checked.
_SYSTEM_TOOLS = {"apt-get", "canplayer", "grep", "ip", "printf", "ssh", "systemctl", "tee"}
_OPERATORS = {"|", "&", "&&", "||", ";", "<", ">", ">>", "(", ")"}


def lines_of(script):
    """Each line's commands as lists of words, and the exit status that the line claims."""
    for line in script.replace("\\\n", " ").splitlines():
        lexer = shlex.shlex(line, posix=True, punctuation_chars=True)
        lexer.whitespace_split = True
        commands = [[]]
        for word in lexer:
            if word in _OPERATORS:
                commands.append([])
            else:
                commands[-1].append(word)
        claimed = re.search(r"# exit status (\d+)", line)
        if commands := [words for words in commands if words]:
            yield commands, int(claimed[1]) if claimed else 0


class Shell:
    """Works in the current folder."""

    def __init__(self, acsf):
        self._acsf = acsf

    def run(self, script):
        """Returns what the commands printed."""
        printed = ""
        for commands, claimed in lines_of(script):
            for words in commands:
                status, output = self._run(words)
                assert status == claimed, f"{shlex.join(words)}: exit status {status}\n{output}"
                printed += output
        return printed

    def _run(self, words):
        match words:
            case ["acsf", *arguments] if "cockpit" not in words and "--interface" not in words:
                outcome = self._acsf(*arguments)
                return outcome.status, outcome.out + outcome.err
            case ["pytest", *arguments]:
                alone = ["-p", "no:cacheprovider", "--disable-plugin-autoload"]
                return pytest.main([*arguments, *alone, "--import-mode=importlib"]), ""
            case ["cp", source, target]:
                shutil.copy(source, target)
            case _:
                _check(words)
        return 0, ""


def _check(words):
    """The commands that no test can run, and why."""
    match words:
        case ["acsf", *arguments]:  # needs a bus, or never ends
            _check_acsf(arguments)
        case ["sudo", *command]:  # needs root
            _check(command)
        case ["hil/with-vcan", *command]:  # starts a VM
            _check_files(words[:1])
            _check(command)
        case ["make", *arguments]:  # installs packages, and would run this test again
            _check_make(arguments)
        case ["pip", "install", *packages]:  # installs packages
            _check_packages(packages)
        case [".", ".venv/bin/activate"]:  # make creates it
            assert "-m venv --clear .venv" in (ROOT / "Makefile").read_text("utf-8")
        case ["python", "-m", module, *_]:  # takes minutes, or rewrites a page
            path = ROOT.joinpath(*module.split("."))
            assert path.with_suffix(".py").exists() or (path / "__main__.py").exists(), module
        case [tool, *_] if tool in {*_SYSTEM_TOOLS, "cp", "hil/setup-vcan", ".ci/run"}:
            _check_files(words)
        case _:
            raise AssertionError(f"no rule runs or checks `{shlex.join(words)}`")


def _check_acsf(arguments):
    try:
        parsed = parser().parse_args(arguments)
    except SystemExit:
        raise AssertionError(f"acsf refuses {shlex.join(arguments)}") from None
    if parsed.command != "cockpit":  # whose examples may name the reader's own files
        load_setup(parsed)


def _check_make(arguments):
    makefile = (ROOT / "Makefile").read_text("utf-8")
    targets = re.search(r"^\.PHONY: (.*)", makefile, re.MULTILINE)[1].split()
    parts = re.search(r"addprefix assure-,(.*)\)", makefile)[1].split()
    variables = re.findall(r"^(\w+) \?=", makefile, re.MULTILINE)
    known = {*targets, *(f"assure-{part}" for part in parts), *variables}
    for argument in arguments:
        assert argument.partition("=")[0] in known, f"the Makefile has no {argument}"


def _check_packages(packages):
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
        "optional-dependencies"
    ]
    known = {".", *(f".[{name}]" for name in extras), *extras["dev"]}
    assert set(packages) <= known, f"pyproject.toml lacks one of {packages}"


def _check_files(words):
    for word in words:
        if re.fullmatch(r"[\w.-]*(/[\w.-]+)+", word) and not word.startswith("/"):
            assert Path(word).exists() or (ROOT / word).exists(), f"there is no {word}"
