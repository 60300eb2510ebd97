"""The manual's pages, and the fenced blocks in them.

A page's blocks are followed in order, in one folder that starts with `dbc/` and `examples/`.

- A block whose first line is `# NAME.ext` is saved as that file, and a later command must use it.
- `sh`: see shell.py. A command must end with 0, or with the status in `# exit status N`.
- `text`, directly under an `sh` block: lines that its commands print, in this order. Runs of
  spaces count as one, and `...` stands for anything.
- `toml`: must load as a map or a calibration, unless its first line ends in `which is refused`.
- `python`: must assert something. Unless it is a file, it is run, with its `test_` functions.
- `csv`: must be a file.
- `mermaid`, and any other `text`: pictures.
"""

import re
from textwrap import dedent
from typing import NamedTuple

from tests.shared_data import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
_FENCED = re.compile(r"^ *(```+|~~~+)(.*?)\n(.*?)^ *\1$", re.DOTALL | re.MULTILINE)


class Block(NamedTuple):
    language: str
    text: str
    printed: str = ""

    @property
    def file(self):
        named = re.match(r"# ([\w-]+\.\w+)(,.*)?\n", self.text)
        return named and named[1]


def blocks_of(page):
    blocks, end = [], 0
    for found in _FENCED.finditer(page):
        block = Block(found[2], dedent(found[3]))
        follows_commands = blocks and blocks[-1].language == "sh"
        if block.language == "text" and follows_commands and not page[end : found.start()].strip():
            blocks[-1] = blocks[-1]._replace(printed=block.text)
        else:
            blocks.append(block)
        end = found.end()
    return blocks


def prose_of(page):
    return _FENCED.sub("", page)
