"""What is suspect but needs no change: each signal is still read where the file puts it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cantools.database.can import Message, Signal

from acsf_ctrl.codec.multiplexing import UNKNOWN
from acsf_ctrl.codec.repair.draft import Slip

Lines = Mapping[int, int]
"""The line of each message and signal, by `id`."""


def doubts(messages: Sequence[Message], lines: Lines) -> Iterator[Slip]:
    first: dict[object, Message] = {}
    for message in messages:
        keys = {
            "id": (message.bus_name, message.frame_id, message.is_extended_frame),
            "name": message.name,
        }
        for what, key in keys.items():
            if (other := first.setdefault(key, message)) is not message:
                where = f" (line {lines[id(other)]})" if lines else ""
                text = f"{message.name}: has the {what} of {other.name}{where}; both are kept"
                yield Slip(lines.get(id(message)), text, message.name, (), is_repaired=False)
        for text, signal, *others in _signal_doubts(message):
            names = tuple(each.name for each in (signal, *others))
            text = f"{message.name}.{signal.name}: {text}"
            yield Slip(lines.get(id(signal)), text, message.name, names, is_repaired=False)


def _signal_doubts(message: Message) -> Iterator[tuple[str, Signal, *tuple[Signal, ...]]]:
    by_name: dict[str, Signal] = {}
    for signal in message.signals:
        if by_name.setdefault(signal.name, signal) is not signal:
            yield "is defined twice; both are kept", signal
        first = signal.start if signal.byte_order == "little_endian" else signal.start ^ 7
        if first + signal.length > 8 * message.length:
            yield f"reaches past the message's {message.length} bytes; needs a longer frame", signal
    for signal, other in _overlaps(message.signals):
        yield f"overlaps {other.name}; each is read from its own bits", signal, other


def _overlaps(signals: Sequence[Signal]) -> Iterator[tuple[Signal, Signal]]:
    """Among the signals of one page, and between those and the ones in every frame."""
    masks = {id(signal): _mask(signal) for signal in signals}
    pages: dict[tuple[str, int] | None, list[Signal]] = defaultdict(list)
    taken: dict[tuple[str, int] | None, int] = defaultdict(int)
    for signal in sorted(signals, key=lambda signal: signal.multiplexer_signal is not None):
        parent, mask = signal.multiplexer_signal, masks[id(signal)]
        if parent == UNKNOWN:
            continue
        own = [(parent, value) for value in signal.multiplexer_ids or ()] if parent else [None]
        for page in (None, *own):
            if taken[page] & mask:
                yield signal, next(other for other in pages[page] if masks[id(other)] & mask)
                break
        for page in own:
            pages[page].append(signal)
            taken[page] |= mask


def _mask(signal: Signal) -> int:
    ones = (1 << signal.length) - 1
    if signal.byte_order == "little_endian":
        return ones << signal.start
    stop = (signal.start ^ 7) + signal.length
    return int.from_bytes((ones << -stop % 8).to_bytes((stop + 7) // 8, "big"), "little")
