"""The bus that `--interface` and `--channel` name."""

from argparse import Namespace
from typing import Any

from acsf_ctrl.cli.console import warn
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError
from acsf_ctrl.runtime.link import Link


def open_link(arguments: Namespace, vehicle_map: VehicleMap) -> Link:
    options: dict[str, Any] = {"bitrate": arguments.bitrate} if arguments.bitrate else {}
    fields = (field for name in vehicle_map.supplied for field in vehicle_map.fields(name))
    if any(field.message.is_fd or field.message.length > 8 for field in fields):
        options["fd"] = True
    return Link(arguments.interface, arguments.channel, options, warn)


def channel_in_map(vehicle_map: VehicleMap, channel: str) -> str:
    """The bus stands for the map's one channel, whatever the two are called."""
    if len(vehicle_map.channels) > 1:
        raise InputError(
            f"{vehicle_map.path}: uses the channels {', '.join(vehicle_map.channels)}, "
            "but a live run has one bus"
        )
    return next(iter(vehicle_map.channels), channel)
