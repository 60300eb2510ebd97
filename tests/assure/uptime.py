"""More than 2^31 ticks of one ignition cycle through the compiled step, open loop.

The same 400 s repeat. The checker judges the round that holds the mark and the one after it, and
every round must give the outputs of the first whole one after power-up, to the bit.
"""

import argparse
import json
import sys
import time
from pathlib import Path

import numpy as np

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.kernel.machine import Machine
from acsf_ctrl.results import Verdict
from acsf_ctrl.signals import CORE_INPUTS, CORE_OUTPUTS
from tests.assure.driving.tape import findings_of

ROUND = 40_000  # ticks; 2^31 falls 36.48 s into a round, while the hands-off tone sounds
SHOWN = (
    *("hands-optical", "hands-red", "hands-acoustic", "hands-deactivation", "hands-emergency"),
    *("csf-lamp", "csf-long-tone", "csf-repeat-tone", "csf-escalation", "b1-failure-warning"),
    *("remote-stop-release", "remote-roll-away", "park-end-warning"),
)
_AT_A_TIME = 2000  # ticks that stay in the cache


def one_round():
    seconds = np.arange(ROUND) / 100

    def during(*spans):
        return sum((start <= seconds) & (seconds < stop) for start, stop in spans).astype(float)

    remote = during((225, 260))
    return {
        "speed": 25 * during((0, 220), (270, 400)) + during((231, 235.5)),
        "b1_switch": during((0, 70), (200, 210)),
        "hands_on": during((0, 2), (200, 210)),
        "csf_request": during((80, 81), (90, 91), (110, 111), (140, 155)),
        "steering_ok": 1 - during((203, 204)),
        "park_switch": remote,
        "park_speed": remote,
        "remote_linked": remote,
        "remote_authorised": remote,
        "remote_hold": during((230, 235)),
        "brake_pedal": during((245, 246)),
    }


def run_past(mark, machine):
    inputs = one_round()
    names, rows = list(inputs), np.array(list(inputs.values()))
    pieces = [np.ascontiguousarray(each) for each in np.split(rows, ROUND // _AT_A_TIME, axis=1)]

    def next_round():
        return [machine.run(names, piece)[: len(CORE_OUTPUTS)] for piece in pieces]

    next_round()
    expected, rounds, differing, last = next_round(), mark // ROUND + 2, [], []
    for number in range(2, rounds):
        alike = True
        for piece, wanted in zip(pieces, expected, strict=True):
            outputs = machine.run(names, piece)[: len(CORE_OUTPUTS)]
            alike &= np.array_equal(outputs, wanted)
            last += [outputs] * (number >= rounds - 2)
        differing += [number * ROUND] * (not alike)
    columns = {name: np.full(2 * ROUND, float(each.rest)) for name, each in CORE_INPUTS.items()}
    columns |= {name: np.tile(column, 2) for name, column in inputs.items()}
    columns |= dict(zip(CORE_OUTPUTS, np.hstack(last), strict=True))
    verdicts = {each.id: each.verdict for each in findings_of(Calibration(), columns)}
    return {
        "ticks": rounds * ROUND,
        "days": round(rounds * ROUND / 8_640_000, 1),
        "judged_from_tick": (rounds - 2) * ROUND,
        "rounds_that_differ": len(differing),
        "first_difference_from_tick": min(differing, default=None),
        "breaches": [name for name, verdict in verdicts.items() if verdict == Verdict.FAIL],
        "not_shown": [name for name in SHOWN if verdicts[name] != Verdict.PASS],
        "passed": [name for name, verdict in verdicts.items() if verdict == Verdict.PASS],
    }


def main(argv=None):
    parser = argparse.ArgumentParser("python -m tests.assure.uptime", description=__doc__)
    parser.add_argument("--depth", choices=("quick", "full"), default="full", help="quick: 2^22")
    parser.add_argument("--out", type=Path, default=Path("build/assure"))
    options = parser.parse_args(argv)
    options.out.mkdir(parents=True, exist_ok=True)
    mark = 2**31 if options.depth == "full" else 2**22
    results = {"mark": mark} | run_past(mark, Machine(limits_of(Calibration())))
    results["cpu_s"] = round(time.process_time())
    (options.out / "uptime.json").write_text(json.dumps(results, indent=1) + "\n")
    print(*(f"{key}: {value}" for key, value in results.items() if key != "passed"), sep="\n")
    return int(any(results[key] for key in ("rounds_that_differ", "breaches", "not_shown")))


if __name__ == "__main__":
    sys.exit(main())
