import json
import shlex
import tomllib
from functools import partial

import pytest

from acsf_ctrl import Calibration
from acsf_ctrl.kernel.limits import limits_of
from tests.assure.driving import campaign
from tests.assure.driving.__main__ import main
from tests.assure.driving.calibrations import random_sections, toml_of
from tests.assure.driving.chance import Chance
from tests.assure.driving.drive import drive
from tests.assure.driving.tape import blank_tape


def test_random_calibrations_are_lawful_and_vary_every_key():
    drawn = [random_sections(Chance(seed)) for seed in range(200)]
    for sections in drawn:
        assert Calibration(**tomllib.loads(toml_of(sections))) == Calibration(**sections)
    for name, table in Calibration().model_dump().items():
        for key in table:
            assert len({str(each[name][key]) for each in drawn}) > 1
    assert len({each["vehicle"]["category"] for each in drawn}) == 6


def test_a_drive_follows_from_its_seed_alone():
    used = blank_tape()
    other = drive(1, used).trace.ticks
    first, again = drive(2, blank_tape()), drive(2, used)
    assert first.trace == again.trace
    assert first.trace.ticks != other


def test_too_little_driving_to_exercise_every_monitor_fails(tmp_path, capsys):
    assert main(["--hours", "0.001", "--out", str(tmp_path)]) == 1
    results = json.loads((tmp_path / "driving.json").read_text())
    assert (results["drives"], results["breaches"]) == (1, [])
    assert f"NEVER EXERCISED: {results['never_exercised'][0]}" in capsys.readouterr().out


def test_the_undecided_share_counts_only_the_drives_that_a_monitor_judged():
    tally = campaign.Tally()
    tally.verdicts["b1-jerk"].update({"pass": 2, "not-exercised": 1, "not-observable": 1})
    assert tally.undecided == {"b1-jerk": 0.25}


def late_to_warn(calibration):
    limits = limits_of(calibration)
    limits.optical_ticks, limits.acoustic_ticks, limits.deactivation_ticks = 1503, 2900, 5000
    return limits


def test_a_planted_fault_is_reported_with_all_that_repeats_it(tmp_path, capsys, acsf, monkeypatch):
    monkeypatch.setattr(campaign, "drive", partial(drive, limits_of=late_to_warn))
    outcome = next(each for each in map(campaign.outcome_of, range(40)) if each.breaches)
    assert main(["--seed", str(outcome.seed), "--hours", "0.001", "--out", str(tmp_path)]) == 1
    breach, repeat, see, *_ = capsys.readouterr().out.splitlines()
    assert breach.startswith(f"BREACH seed {outcome.seed}: hands-optical (5.6.2.2.5) at ")
    assert repeat.endswith(f"python -m tests.assure.driving --only {outcome.seed}")

    assert acsf(*shlex.split(see)[2:], "--out", tmp_path / "checked").status == 1
    (run,) = json.loads((tmp_path / "checked/results.json").read_text())["runs"]
    (failed,) = (each for each in run["requirements"] if each["verdict"] == "fail")
    assert (failed["id"], failed["time"]) == (
        "hands-optical",
        pytest.approx(outcome.breaches[0].time),
    )
