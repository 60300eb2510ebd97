"""Any recording, read as signals at 100 Hz."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from acsf_ctrl.access.guarded import decoder_for
from acsf_ctrl.access.key import Key
from acsf_ctrl.access.protocol import protocol_of
from acsf_ctrl.codec.decoder import Decoder
from acsf_ctrl.codec.vehicle_map import VehicleMap
from acsf_ctrl.errors import InputError, Warn
from acsf_ctrl.frames import FrameBatch
from acsf_ctrl.recordings.log_ticks import log_blocks, report_losses
from acsf_ctrl.recordings.logs import is_log, read_log
from acsf_ctrl.recordings.source import Source, opened
from acsf_ctrl.recordings.table_ticks import TableTicks
from acsf_ctrl.recordings.tables import Table
from acsf_ctrl.recordings.ticks import Block
from acsf_ctrl.signals import SIGNALS


class Recording(NamedTuple):
    """`names` are the wanted signals that it supplies; `progress` goes from 0 to 1."""

    names: tuple[str, ...]
    blocks: Iterator[Block]
    progress: Callable[[], float]


@contextmanager
def open_recording(
    path: Path,
    vehicle_map: VehicleMap | None,
    wanted: Mapping[str, float],
    warn: Warn,
    *,
    stamped: bool = False,
    key: Key | None = None,
    later: bool = False,
) -> Iterator[Recording]:
    """`wanted` gives each signal's value for as long as a table's column is empty.

    `stamped` adds when each signal was sampled, and makes a hole in a logger's table invalid.
    With `later`, the project's bus has the messages of the later categories too.
    """
    with opened(path) as source:
        if is_log(source):
            bus = vehicle_map or VehicleMap.builtin(later=later)
            # A judge without the key cannot tell who was authorised.
            unknowable = ["remote_authorised"] if stamped and not key and protocol_of(bus) else []
            decoder = decoder_for(bus, [name for name in wanted if name not in unknowable], key)
            hint = "" if vehicle_map else "; for a bus other than the project's own, give --map"
            blocks = _decoded(source, bus, decoder, hint, warn, stamped)
            yield Recording(decoder.names, blocks, source.progress)
            return
        if vehicle_map and not vehicle_map.for_tables:
            raise InputError(f"{path}: is no CAN log, but {vehicle_map.path} maps CAN frames")
        table = Table(source, _columns_in(vehicle_map) if vehicle_map else ())
        ticks = TableTicks(path, table, vehicle_map, wanted, warn)
        if vehicle_map is None and not SIGNALS.keys() & table.columns:
            raise InputError(f"{path}: no column is a signal; name them with --map")
        yield Recording(ticks.names, ticks.blocks(stamped), source.progress)


def _columns_in(vehicle_map: VehicleMap) -> list[str]:
    columns = (column for name in vehicle_map.supplied for column in vehicle_map.columns_of(name))
    return [vehicle_map.time_column or "time", *columns]


def _decoded(
    source: Source, bus: VehicleMap, decoder: Decoder, hint: str, warn: Warn, stamped: bool
) -> Iterator[Block]:
    channels: list[str] = []

    def batches() -> Iterator[FrameBatch]:
        for batch in read_log(source, warn):
            channels[:] = batch.channels
            yield batch

    yield from log_blocks(source.path, batches(), decoder, stamped, warn)
    if absent := [channel for channel in bus.channels if channel not in channels]:
        hint = f"; the map names {', '.join(absent)}, but the log has {', '.join(channels)}"
    counts = decoder.counts()
    if counts and not any(message.good for message in counts):
        raise InputError(f"{source.path}: holds no good frame of any mapped message{hint}")
    if absent:
        warn(f"{source.path}: has no channel {', '.join(absent)}, only {', '.join(channels)}")
    report_losses(source.path, decoder, warn)
