"""A DBC, ARXML, KCD or SYM file."""

from collections.abc import Iterator
from pathlib import Path

from cantools.database.can import Message, Signal

from acsf_ctrl.codec.dbc import database_format, load_database
from acsf_ctrl.codec.multiplexing import UNKNOWN
from acsf_ctrl.errors import Warn
from acsf_ctrl.inspection.wording import Facts, aligned, counted, finite, id_text, linear_text

_SHOWN_VALUES = 8


def facts(path: Path, warn: Warn) -> Facts:
    contents = load_database(path)
    for slip in contents.slips:
        warn(str(slip))
    messages = [
        message_facts(message) | {"signals": list(map(signal_facts, message.signals))}
        for message in contents.messages
    ]
    return {
        "kind": "database",
        "format": database_format(path) or "DBC",
        "messages": messages,
        "unplaced_signals": list(contents.unplaced),
    }


def message_facts(message: Message) -> Facts:
    return {
        "name": message.name,
        "id": message.frame_id,
        "extended": message.is_extended_frame,
        "length": message.length,
        "cycle_ms": finite(message.cycle_time),
    }


def signal_facts(signal: Signal) -> Facts:
    return {
        "name": signal.name,
        "start": signal.start,
        "length": signal.length,
        "byte_order": signal.byte_order,
        "type": "float" if signal.is_float else "signed" if signal.is_signed else "unsigned",
        "factor": finite(signal.scale),
        "offset": finite(signal.offset),
        "unit": signal.unit or "",
        "multiplexer": signal.multiplexer_signal,
        "multiplexer_values": sorted(signal.multiplexer_ids or ()),
        "values": {str(raw): str(name) for raw, name in (signal.choices or {}).items()},
        "comment": signal.comment,
    }


def lines(found: Facts) -> Iterator[str]:
    messages, unplaced = found["messages"], found["unplaced_signals"]
    signals = sum(len(message["signals"]) for message in messages)
    yield f"{found['format']}: {counted(len(messages), 'message')}, {counted(signals, 'signal')}"
    for message in messages:
        yield ""
        yield f"{message['name']}  {message_text(message)}"
        yield from aligned(map(_signal_row, message["signals"]), "  ")
    if unplaced:
        yield ""
        yield f"In no message: {', '.join(unplaced)}"


def message_text(message: Facts) -> str:
    cycle = f", every {message['cycle_ms']:g} ms" if message["cycle_ms"] else ""
    return f"{id_text(message)}, {counted(message['length'], 'byte')}{cycle}"


def bits_text(signal: Facts) -> str:
    """In the DBC's notation."""
    order, sign = int(signal["byte_order"] == "little_endian"), "-+"[signal["type"] == "unsigned"]
    text = f"{signal['start']}|{signal['length']}@{order}{sign}"
    text += " float" * (signal["type"] == "float")
    if signal["multiplexer"] == UNKNOWN:
        return f"{text} in unknown frames"
    values = _few(list(map(str, signal["multiplexer_values"])))
    return f"{text} if {signal['multiplexer']} = {values}" if signal["multiplexer"] else text


def conversion_text(signal: Facts) -> str:
    return f"{linear_text(signal['factor'] or 0, signal['offset'] or 0)} {signal['unit']}".rstrip()


def _signal_row(signal: Facts) -> tuple[str, ...]:
    names = _few([f"{raw} {name}" for raw, name in signal["values"].items()])
    return signal["name"], bits_text(signal), conversion_text(signal), names


def _few(items: list[str]) -> str:
    more = len(items) - _SHOWN_VALUES
    return ", ".join(items[:_SHOWN_VALUES]) + f" and {more} more" * (more > 0)
