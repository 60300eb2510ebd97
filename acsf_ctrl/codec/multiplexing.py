"""Which signals a frame holds, by the values of its multiplexers."""

from collections.abc import Iterable

from cantools.database.can import Message, Signal

Page = dict[str, int]
"""A raw value for each multiplexer that one frame holds."""

UNKNOWN = "?"
"""The `multiplexer_signal` of a signal for which the DBC does not make it clear."""


def conditions(message: Message, signal: Signal) -> list[tuple[Signal, set[int]]]:
    """Each multiplexer above a signal, outermost first, with the values that select it."""
    chain: list[tuple[Signal, set[int]]] = []
    while signal.multiplexer_signal is not None:
        parent = next((s for s in message.signals if s.name == signal.multiplexer_signal), None)
        is_circular = len(chain) == len(message.signals)
        if parent is None or is_circular or not signal.multiplexer_ids:
            raise ValueError(f"the DBC does not say which frames hold {signal.name}")
        chain.insert(0, (parent, set(signal.multiplexer_ids)))
        signal = parent
    return chain


def known_values(message: Message) -> list[tuple[Signal, set[int]]]:
    """Each multiplexer, outermost first, with the values that select something or have a name."""
    parents = {signal.multiplexer_signal for signal in message.signals}
    known = {
        signal.name: (signal, set(signal.choices or ()))
        for signal in message.signals
        if (signal.is_multiplexer or signal.name in parents)
        and signal.multiplexer_signal != UNKNOWN
    }
    for signal in message.signals:
        if signal.multiplexer_signal in known:
            known[signal.multiplexer_signal][1].update(signal.multiplexer_ids or ())
    in_use = [(signal, values) for signal, values in known.values() if values]
    return sorted(in_use, key=lambda entry: len(conditions(message, entry[0])))


def is_on_page(message: Message, signal: Signal, page: Page) -> bool:
    return all(page.get(parent.name) in values for parent, values in conditions(message, signal))


def pages_for(message: Message, signals: Iterable[Signal]) -> list[Page]:
    """Few pages that together hold all of these signals."""
    drafts: list[dict[str, set[int]]] = []
    for signal in signals:
        wanted = {parent.name: values for parent, values in conditions(message, signal)}
        for draft in drafts:
            shared = {name: values & draft.get(name, values) for name, values in wanted.items()}
            if all(shared.values()):
                draft.update(shared)
                break
        else:
            drafts.append(wanted)
    return [_settle(message, draft) for draft in drafts]


def _settle(message: Message, draft: dict[str, set[int]]) -> Page:
    page: Page = {}
    for multiplexer, known in known_values(message):
        if is_on_page(message, multiplexer, page):
            allowed, start = draft.get(multiplexer.name, known), multiplexer.raw_initial
            page[multiplexer.name] = int(start or 0) if start in allowed else min(allowed)
    return page
