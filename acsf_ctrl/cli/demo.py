"""`acsf demo`"""

from argparse import Namespace

from acsf_ctrl.cli.common import announce_compiling, load_setup, prepare_folder
from acsf_ctrl.errors import plain
from acsf_ctrl.procedures.campaign import Campaign
from acsf_ctrl.procedures.catalogue import catalogue, choose
from acsf_ctrl.procedures.performance import Bench
from acsf_ctrl.report.summary import run_line
from acsf_ctrl.results import exit_status
from acsf_ctrl.runtime.timeline import HEADING, Timeline

_TOUR = {
    "annex8-3.2.4-high": "With lane keeping on, the driver lets go of the wheel for good.",
    "annex8-3.1.1-three-left": "The vehicle drifts to a marking three times, and is corrected.",
    "parking-stop-door": "A door is opened while the vehicle parks by remote control.",
}


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup = load_setup(arguments)
    prepare_folder(arguments.out, setup.files)
    campaign = Campaign(Bench(setup.calibration), arguments.out)
    print("A simulated vehicle and the controller, talking in CAN frames.", flush=True)
    for name, story in _TOUR.items():
        (procedure,) = choose(catalogue(setup.calibration), [name])
        run, logbook = campaign.perform(procedure)
        events = Timeline(setup.calibration).events(logbook.trace())
        print("", story, HEADING, *events, run_line(run), sep="\n", flush=True)
    print(f"\nReport: {plain(str(campaign.write_report()))}")
    return exit_status(campaign.runs)
