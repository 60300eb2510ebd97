"""The tell-tales. Each differs from the others in shape, not only in colour (5.6.2.2.6)."""

from dataclasses import dataclass

SIZE = 24
STROKE_WIDTH = 1.7

GREY, GREEN, YELLOW, RED, BLUE = "#66717e", "#1a7f45", "#c98a00", "#c62828", "#1f5fa8"


@dataclass(frozen=True)
class Symbol:
    """SVG path data on a square of `SIZE`, in absolute M, L, Q, C and Z commands only."""

    meaning: str
    colour: str
    outline: str
    solid: str = ""

    def svg(self) -> str:
        """An element for a page, sized by the class `symbol`."""
        return (
            f'<svg class="symbol" viewBox="0 0 {SIZE} {SIZE}" role="img" '
            f'aria-label="{self.meaning}"><path d="{self.outline}" fill="none" '
            f'stroke="{self.colour}" stroke-width="{STROKE_WIDTH}" stroke-linecap="round" '
            f'stroke-linejoin="round"/><path d="{self.solid}" fill="{self.colour}"/></svg>'
        )


def _oval(x: float, y: float, width: float, height: float) -> str:
    """Four Bézier arcs around (x, y), with these half-axes."""
    pull = 0.5523
    points = [(1, pull), (pull, 1), (0, 1), (-pull, 1), (-1, pull), (-1, 0)]
    points += [(-across, -down) for across, down in points]
    places = [f"{x + across * width:.2f} {y + down * height:.2f}" for across, down in points]
    arcs = "".join("C" + " ".join(places[start : start + 3]) for start in range(0, 12, 3))
    return f"M{places[-1]}{arcs}Z"


def _wheel(y: float, radius: float) -> str:
    spokes = f"M{12 - radius:g} {y}Q12 {y - 2.5} {12 + radius:g} {y}M12 {y - 1}L12 {y + radius}"
    return _oval(12, y, radius, radius) + spokes


def _hands(y: float) -> str:
    """Two fists on the rim, with forearms."""
    arms = (
        f"M{x - 1.6:g} {y}L{x + 1.6:g} {y}L{x + out + 1.6:g} {y + 8.5}L{x + out - 1.6:g} {y + 8.5}Z"
        for x, out in ((4, -2), (20, 2))
    )
    return _oval(4.4, y - 0.5, 2.9, 3.7) + _oval(19.6, y - 0.5, 2.9, 3.7) + "".join(arms)


_LANE = "M2 21L6 3M22 21L18 3"
_BROKEN_LANE = (
    "M2 21L2.7 18M3.7 13.5L4.3 10.5M5.3 6L6 3M22 21L21.3 18M20.3 13.5L19.7 10.5M18.7 6L18 3"
)

SYMBOLS = {
    "standby": Symbol("Lane keeping on standby", GREY, _LANE + "M10 10L10 17M14 10L14 17"),
    "active": Symbol("Lane keeping active", GREEN, _LANE, "M12 4L18 21L12 17.5L6 21Z"),
    "unavailable": Symbol(
        "Lane keeping unavailable", GREY, _BROKEN_LANE + "M9 10L15 16M15 10L9 16"
    ),
    "failure": Symbol(
        "Failure", YELLOW, "M12 3L22 20.5L2 20.5ZM12 9.5L12 14", _oval(12, 17.3, 1.2, 1.2)
    ),
    "boundary": Symbol(
        "Lane keeping at its boundary",
        YELLOW,
        "M3 21L3 3M17 21L17 3",
        "M23.5 6L14 20L13 14.5L7.5 13Z",
    ),
    "csf": Symbol(
        "Corrective steering",
        YELLOW,
        "M3 21L3 3M15 21Q2 14 13.5 7.5",
        "M20 3.5L15.8 11.5L11 4Z",
    ),
    "hands": Symbol("Hands on the wheel", YELLOW, _wheel(11, 8), _hands(11)),
    "hands_red": Symbol(
        "Hands on the wheel, urgent",
        RED,
        _wheel(14.5, 7.5) + "M12 1L12 4M5.5 2.5L7.3 5M18.5 2.5L16.7 5",
        _hands(14.5),
    ),
    "parking": Symbol(
        "Parking",
        BLUE,
        "M6 3L18 3Q21 3 21 6L21 18Q21 21 18 21L6 21Q3 21 3 18L3 6Q3 3 6 3Z"
        "M9.5 17L9.5 7L12.5 7C17 7 17 13 12.5 13L9.5 13",
    ),
    "tone": Symbol(
        "Acoustic signal",
        RED,
        "M15.5 9Q17.8 12 15.5 15M18.5 6Q23.3 12 18.5 18",
        "M2 9L6.5 9L12.5 4L12.5 20L6.5 15L2 15Z",
    ),
}
