"""Writes docs/signals.md from the declarations."""

from acsf_ctrl.runtime.explanations import REASONS
from acsf_ctrl.signals import INPUTS, OUTPUTS
from tests.shared_data import ROOT

PAGE = ROOT / "docs/signals.md"
INTRODUCTION = """# Signals

<!-- Written by `python -m tests.signals_page`. -->

Units are SI and axes are those of ISO 8855, so left is positive. In Python and in tables, NaN means
invalid or not received. An input that nothing supplies has its resting value. Distances to a
marking are to its inner edge, and positive while the marking is on its own side.
"""
LATER = """
Distances to other road users are between bumpers, and 1000 m stands for nothing in range. The lane
signals move on to the next lane when the middle of the front axle crosses the marking. Unless a
calibration opts in, these inputs are ignored and the outputs below are 0.
"""


def values(name, signal):
    if name.endswith("_reason"):
        return "a [reason](#reasons)"
    if signal.is_flag:
        return "0 or 1"
    return signal.unit or ", ".join(f"{code} {word}" for code, word in signal.codes.items())


def table(title, header, rows):
    lines = [" | ".join(map(str, row)) for row in [header, ["---"] * len(header), *rows]]
    return f"\n## {title}\n\n" + "".join(f"| {line} |\n" for line in lines)


def page():
    def inputs(title, later):
        chosen = {name: each for name, each in INPUTS.items() if each.later == later}
        rows = [(f"`{n}`", values(n, s), f"{s.rest:g}", s.meaning) for n, s in chosen.items()]
        return table(title, ["Name", "Values", "Rests at", "Meaning"], rows)

    def outputs(title, later):
        rows = [(f"`{n}`", values(n, s), s.meaning) for n, s in OUTPUTS.items() if s.later == later]
        return table(title, ["Name", "Values", "Meaning"], rows)

    reasons = [(reason.value, f"`{reason.name}`", words) for reason, words in REASONS.items()]
    return (
        INTRODUCTION
        + inputs("Inputs", later=False)
        + outputs("Outputs", later=False)
        + inputs("Inputs of the later categories", later=True)
        + LATER
        + outputs("Outputs of the later categories", later=True)
        + table("Reasons", ["Code", "Name", "Meaning"], reasons)
    )


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
