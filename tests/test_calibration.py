import tomllib

import pytest

from acsf_ctrl import AcsfError, Calibration, Controller
from tests.shared_data import ROOT

LIGHT_TABLE = ([0, 0.5, 0.8, 0.3], 3.0)  # 5.6.2.1.3(b)
HEAVY_TABLE = ([0, 0.3, 0.5], 2.5)
TABLES = dict.fromkeys(["M1", "N1"], LIGHT_TABLE) | dict.fromkeys(
    ["M2", "M3", "N2", "N3"], HEAVY_TABLE
)


def refusal(**sections):
    with pytest.raises(AcsfError) as caught:
        Calibration(**sections)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("category", TABLES)
def test_defaults_follow_the_category(category):
    calibration = Calibration(vehicle={"category": category})
    expected = ((2.5,) * 4, 180, 10) if category in ("M1", "N1") else ((2.0,) * 3, 100, 30)
    lane_keeping, corrective = calibration.lane_keeping, calibration.corrective
    assert (lane_keeping.ay_max, lane_keeping.v_max_kmh, corrective.long_intervention_s) == expected
    assert corrective.v_max_kmh == lane_keeping.v_max_kmh


@pytest.mark.parametrize("category", TABLES)
def test_each_cell_of_the_table_is_allowed_and_nothing_beyond(category):
    least, greatest = TABLES[category]
    vehicle = {"category": category}
    for band in range(len(least)):
        for bound, beyond in ((least[band], -0.01), (greatest, 0.01)):
            values = [1.0] * len(least)
            values[band] = bound
            lawful = Calibration(vehicle=vehicle, lane_keeping={"ay_max": values})
            assert lawful.lane_keeping.ay_max[band] == bound
            values[band] += beyond
            line = refusal(vehicle=vehicle, lane_keeping={"ay_max": values})
            assert f"lane_keeping.ay_max[{band}] = {values[band]}" in line
            assert f" {bound:g} m/s²" in line
            assert "5.6.2.1.3(b)" in line


@pytest.mark.parametrize(
    ("key", "lawful", "unlawful", "bound", "paragraph"),
    [
        ("hands.optical_s", 15, 15.01, "15 s", "5.6.2.2.5"),
        ("hands.acoustic_s", 30, 30.01, "30 s", "5.6.2.2.5"),
        ("hands.acoustic_s", 15, 14.9, "14.9 s", "5.6.2.2.5"),
        ("hands.deactivation_s", 30, 30.01, "30 s", "5.6.2.2.5"),
        ("hands.emergency_s", 5, 4.99, "5 s", "5.6.2.2.5"),
        ("hands.torque_nm", 0.01, 0.0, "0 Nm", "5.6.2.2.5"),
        ("hands.torque_nm", 9.2, 9.3, "9.25 Nm", "5.6.2.1.3(a)"),
        ("hands.steering_nm", 9.2, 9.3, "9.25 Nm", "5.6.2.1.3(a)"),
        ("corrective.lamp_s", 1, 0.99, "1 s", "5.1.6.1.1"),
        ("corrective.long_intervention_s", 10, 10.01, "10 s", "5.1.6.1.2.1"),
        ("corrective.window_s", 180, 179.99, "180 s", "5.1.6.1.2.2"),
        ("corrective.escalation_s", 10, 9.99, "10 s", "5.1.6.1.2.2"),
        ("steering.max_force_n", 49.9, 50.0, "50 N", "5.6.2.1.3(a)"),
        ("parking.remote_range_m", 6, 6.01, "6 m", "5.6.1.2.7"),
        ("lane_keeping.v_min_kmh", 179, 180.0, "180 km/h", "2.4.11"),
    ],
)
def test_a_laxer_value_is_refused_with_bound_and_paragraph(key, lawful, unlawful, bound, paragraph):
    section, name = key.split(".")
    assert getattr(getattr(Calibration(**{section: {name: lawful}}), section), name) == lawful
    line = refusal(**{section: {name: unlawful}})
    assert all(part in line for part in (section, str(unlawful), bound, paragraph))


def test_a_heavy_vehicle_may_wait_30_s_with_the_tone():
    vehicle = {"category": "M3"}
    assert "at most 30 s" in refusal(vehicle=vehicle, corrective={"long_intervention_s": 30.01})


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"hands": {"torque": 0.3}}, "hands.torque = 0.3: unknown key (did you mean 'torque_nm'?)"),
        ({"lanekeeping": {}}, "did you mean 'lane_keeping'"),
        ({"self": 1}, "unknown key"),
        ({"vehicle": {"category": "L3"}}, "vehicle.category = 'L3'"),
        ({"vehicle": {"category": ["N3"]}}, "vehicle.category"),
        ({"vehicle": "N3"}, "must be a table"),
        ({"hands": {"torque_nm": "0.3"}}, "hands.torque_nm = '0.3'"),
        ({"hands": {"torque_nm": True}}, "hands.torque_nm = True"),
        ({"hands": {"optical_s": float("nan")}}, "hands.optical_s = nan"),
        ({"lane_keeping": {"ay_max": [2, 2, 2]}}, "must have 4 values"),
        ({"lane_keeping": {"ay_max": [2, float("nan"), 2, 2]}}, "ay_max[1] = nan"),
        ({"lane_keeping": {"ay_max": 2.5}}, "lane_keeping.ay_max = 2.5: must be a list"),
        ({"lane_keeping": {"v_max_kmh": "fast"}}, "lane_keeping.v_max_kmh"),
        ({"corrective": {"v_min_kmh": 90, "v_max_kmh": 80}}, "corrective.v_min_kmh = 90"),
    ],
)
def test_a_mistake_is_named(sections, words):
    assert words in refusal(**sections)


def test_a_calibration_cannot_be_made_unlawful_afterwards():
    calibration = Calibration()
    with pytest.raises(ValueError, match="frozen"):
        calibration.hands.optical_s = 60
    lax = calibration.hands.model_copy(update={"optical_s": 20})
    with pytest.raises(AcsfError, match="at most 15 s"):
        Controller(calibration.model_copy(update={"hands": lax}))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_loads_as_editors_save_it(tmp_path, encoding):
    path = tmp_path / "bus.toml"
    path.write_bytes('# m/s²\r\n[vehicle]\r\ncategory = "M3"\r\n'.encode(encoding))
    assert Calibration.load(str(path)).vehicle.category == "M3"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "No such file"),
        ("[hands\n", "line 1"),
        ("[parking]\nremote_range_m = 7", "5.6.1.2.7"),
    ],
)
def test_an_error_names_the_file(tmp_path, text, words):
    path = tmp_path / "mine.toml"
    if text:
        path.write_text(text)
    with pytest.raises(AcsfError, match=rf"mine\.toml: .*{words}"):
        Calibration.load(path)


def test_the_example_car_lists_every_key_at_its_default():
    path = ROOT / "examples/car.toml"
    assert tomllib.loads(path.read_text("utf-8")) == Calibration().model_dump(mode="json")
    assert Calibration.load(ROOT / "examples/truck.toml").vehicle.category == "N3"
