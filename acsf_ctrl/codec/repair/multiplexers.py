"""Which multiplexer selects each signal.

This is set after parsing. cantools would take a signal whose multiplexer is unclear for one in
every frame, and builds a codec for each combination of values, which a small file can make endless.
"""

from cantools.database.can import Signal

from acsf_ctrl.codec.multiplexing import UNKNOWN
from acsf_ctrl.codec.repair.draft import Draft, MessageDraft, SignalDraft, Target

_MAX_DEPTH = 8


def set_multiplexers(
    draft: Draft, message: MessageDraft, signals: dict[SignalDraft, Signal]
) -> None:
    roots = [each for each in signals if each.marker == "M" and each.selected_by is None]
    if not roots:
        roots = [each for each in signals if each.marker == "m" and each.selected_by is None]
        for root in roots:
            draft.note(root.line, "marked m with no value; read as M", Target(message, root))
    is_nested = any(each.marker[1:].endswith("M") for each in signals)
    only_root = roots[0] if len(roots) == 1 and not is_nested else None
    parents: dict[SignalDraft, SignalDraft | None] = {}
    for each, signal in signals.items():
        signal.is_multiplexer = each.marker.endswith("M") or each in roots
        marked = [int(value)] if (value := each.marker.strip("mM")) else []
        if each.selected_by is not None:
            name, values = each.selected_by
            named = [t.signal for t in draft.targets.get((message.can_id, name), ())]
            named = [other for other in named if other in signals]
            parents[each] = named[0] if len(named) == 1 else None
            signal.multiplexer_ids = sorted(set(values))
        elif each.marker and each not in roots:
            parents[each], signal.multiplexer_ids = only_root, marked
    for each, parent in parents.items():
        signal = signals[each]
        if parent is not None and signal.multiplexer_ids and _has_a_root(each, parents):
            signal.multiplexer_signal, signals[parent].is_multiplexer = parent.name, True
        else:
            signal.multiplexer_signal = UNKNOWN
            slip = "multiplexed, but by which signal or value is unclear; listed, but not decoded"
            draft.note(each.line, slip, Target(message, each))


def _has_a_root(signal: SignalDraft | None, parents: dict[SignalDraft, SignalDraft | None]) -> bool:
    for _ in range(_MAX_DEPTH):
        if signal is None or signal not in parents:
            return signal is not None
        signal = parents[signal]
    return False
