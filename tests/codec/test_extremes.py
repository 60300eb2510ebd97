"""Numbers in a database that are too large for the compiled tables, or for cantools."""

import pytest

from acsf_ctrl.codec.dbc import load_database
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.encoder import Encoder
from acsf_ctrl.errors import InputError
from tests.codec.rig import decoded, frames_of, load_map, message, signal_array, value_at
from tests.codec.test_other_formats import KCD, SYM

SPEED = 'speed = { from = "M.V" }'


@pytest.mark.parametrize(("scale", "most"), [(1, 1e19), (1, 1e300), (1e-300, 1e300)])
def test_a_range_wider_than_64_bits_holds_every_value(tmp_path, scale, most):
    dbc = message("M", 1, 1, f"V : 0|8@1+ ({scale},0)").replace("[0|0]", f"[{-most}|{most}]")
    dbc += 'BA_DEF_ SG_ "AcsfRange" INT 0 1;\nBA_ "AcsfRange" SG_ 1 V 1;\n'
    assert decoded(load_map(tmp_path, dbc, SPEED), "speed", frames_of(1, b"\7")) == 7 * scale


def test_a_cycle_of_ages_is_sent_once_and_does_not_time_out(tmp_path):
    dbc = message("M", 1, 1, "V : 0|8@1+ (1,0)") + 'BA_DEF_ BO_ "GenMsgCycleTime" FLOAT 0 0;\n'
    vehicle_map = load_map(tmp_path, f'{dbc}BA_ "GenMsgCycleTime" BO_ 1 1e19;\n', SPEED)
    encoder, decoder = Encoder(vehicle_map, ["speed"]), Decoder(vehicle_map, ["speed"])
    first, second = (encoder.emit(signal_array(speed=7), tick, 0) for tick in (0, 10**6))
    decoder.receive(first)
    assert (len(second), value_at(decoder, "speed", now_us=365 * 86_400 * 10**6)) == (0, 7)


def test_an_endless_number_in_a_sym_file_is_refused(tmp_path):
    (tmp_path / "car.sym").write_text(SYM + "0" * 401)
    with pytest.raises(InputError, match="line 10: a number of over 400 digits"):
        load_database(tmp_path / "car.sym")


@pytest.mark.parametrize(
    ("sound", "damaged", "words"),
    [
        (' name="WHEELS"', "", "has no name"),
        ('slope="0.5"', f'slope="{10**400}"', "WHEELS.SPEED: its factor or offset is too large"),
    ],
    ids=["no name", "factor"],
)
def test_what_cantools_lets_through_is_refused(tmp_path, sound, damaged, words):
    (tmp_path / "car.kcd").write_text(KCD.replace(sound, damaged))
    with pytest.raises(InputError, match=words):
        load_database(tmp_path / "car.kcd")


def test_a_range_on_a_float_is_refused_since_it_is_compared_in_bits(tmp_path):
    dbc = message("M", 1, 4, "V : 0|32@1- (1,0)").replace("[0|0]", "[0|100]")
    dbc += 'BA_DEF_ SG_ "AcsfRange" INT 0 1;\nBA_ "AcsfRange" SG_ 1 V 1;\nSIG_VALTYPE_ 1 V : 1;\n'
    with pytest.raises(InputError, match="AcsfRange is for integers"):
        load_map(tmp_path, dbc, SPEED)
