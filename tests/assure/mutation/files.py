"""The list of equivalent mutants, and the outcomes of earlier runs."""

import json
import os
import tomllib
from pathlib import Path

SURVIVORS = Path(__file__).with_name("survivors")


def equivalents(target):
    """{mutant's name: why no input can tell it from the original}"""
    listed = {}
    for path in SURVIVORS.glob(f"{target.name}*.toml"):
        for place, reasons in tomllib.loads(path.read_text()).items():
            listed |= {f"{place}: {text}": why for text, why in reasons.items()}
    return listed


def read_json(path):
    return json.loads(path.read_text()) if path.exists() else {}


def write_json(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}")
    partial.write_text(json.dumps(content, indent=1) + "\n")
    partial.replace(path)
