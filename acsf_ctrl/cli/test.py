"""`acsf test`"""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing

from acsf_ctrl.calibration import Calibration
from acsf_ctrl.cli.bus import channel_in_map, open_link
from acsf_ctrl.cli.common import Setup, announce_compiling, load_setup, prepare_folder
from acsf_ctrl.errors import BusError, InputError, plain
from acsf_ctrl.kernel.limits import limits_of
from acsf_ctrl.procedures.campaign import Campaign
from acsf_ctrl.procedures.catalogue import catalogue, choose
from acsf_ctrl.procedures.performance import Bench
from acsf_ctrl.procedures.procedure import Procedure
from acsf_ctrl.report.summary import run_line, total_lines
from acsf_ctrl.results import exit_status
from acsf_ctrl.runtime.clock import Clock
from acsf_ctrl.runtime.readiness import refuse_one_way_map, refuse_to_transmit_blind
from acsf_ctrl.sim.lockstep import Lockstep
from acsf_ctrl.sim.real_time import RealTime


@announce_compiling()
def main(arguments: Namespace) -> int:
    setup = load_setup(arguments)
    procedures = choose(
        catalogue(
            setup.calibration, own_bus=not setup.vehicle_map, own_ecu=not arguments.interface
        ),
        arguments.patterns,
    )
    if arguments.list:
        width = max(len(procedure.name) for procedure in procedures)
        print(*(f"{each.name:<{width}}  {each.title}" for each in procedures), sep="\n")
        return 0
    if bool(arguments.interface) != bool(arguments.channel):
        raise InputError("--interface and --channel go together")

    bench = Bench(setup.calibration, arguments.seed, arguments.vehicle, arguments.immediately)
    bus, key = setup.bus(), setup.key
    channel = channel_in_map(bus, arguments.channel or "can0")
    if not arguments.interface:
        refuse_to_transmit_blind(bus, setup.calibration)

        def in_lockstep(calibration: Calibration) -> Lockstep:
            return Lockstep(limits_of(calibration), setup.bus(calibration), key)

        campaign = Campaign(bench, arguments.out, in_lockstep, None, channel)
        return _conduct(campaign, procedures, arguments, setup)
    refuse_one_way_map(bus)
    with closing(open_link(arguments, bus)) as link:
        clock, ecu = Clock(), f"the ECU on {link.name}"
        campaign = Campaign(
            bench, arguments.out, lambda _: RealTime(link, bus, key, clock), ecu, channel
        )
        return _conduct(campaign, procedures, arguments, setup)


def _conduct(
    campaign: Campaign, procedures: Sequence[Procedure], arguments: Namespace, setup: Setup
) -> int:
    """Runs on a bus take minutes, so an early end still reports those that were done."""
    prepare_folder(arguments.out, setup.files)
    try:
        for procedure in procedures:
            print(run_line(campaign.perform(procedure).run), flush=True)
    except (BusError, KeyboardInterrupt) as error:
        for procedure in procedures[len(campaign.runs) :]:
            campaign.give_up(procedure, str(error) or "interrupted")
        _report(campaign)
        raise
    _report(campaign)
    return exit_status(campaign.runs)


def _report(campaign: Campaign) -> None:
    path = campaign.write_report()
    print("", *total_lines(campaign.runs), f"Report: {plain(str(path))}", sep="\n")
