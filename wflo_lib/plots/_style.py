"""The style that every figure shares."""

from types import MappingProxyType

import matplotlib as mpl
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter

# The five colours that say whose result a mark shows, and "broken", are from Okabe and Ito's
# colour-blind-safe palette.
COLOURS = MappingProxyType(
    {
        "quoted": "#777777",
        "published": "#E69F00",
        "rival": "#CC79A7",
        "ants": "#0072B2",
        "best": "#009E73",
        "broken": "#D55E00",
        "ink": "#222222",
        "land": "#F4F2EC",
        "wind": "#46586B",
        "wake": "#7FA6C4",
        "cable": "#8C6D31",
        "noise": "#762A83",
    }
)

# Other series must not take a colour that has a meaning above, so these are Paul Tol's muted ones.
_SERIES = ["#332288", "#999933", "#882255", "#88CCEE", "#117733", "#DDCC77", "#AA4499"]


def use_style() -> None:
    """Make the book's style matplotlib's default.

    Figures get an opaque white background, so that they can be read on a dark page too.

    Examples
    --------
    >>> import matplotlib
    >>> with matplotlib.rc_context():
    ...     use_style()
    ...     matplotlib.rcParams["savefig.facecolor"]
    'white'
    """
    mpl.rcParams.update(
        {
            "figure.figsize": (6.0, 3.6),
            "figure.dpi": 110,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "savefig.facecolor": "white",
            "savefig.dpi": 160,
            "font.size": 11,
            "text.color": COLOURS["ink"],
            "axes.titlesize": 11,
            "axes.labelcolor": COLOURS["ink"],
            "axes.edgecolor": "#555555",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "axes.prop_cycle": cycler(color=_SERIES),
            "axes.formatter.useoffset": False,
            "grid.color": "#DDDDDD",
            "xtick.labelsize": 10,
            "ytick.labelsize": 10,
            "legend.fontsize": 10,
            "legend.frameon": False,
            "lines.linewidth": 2,
            "image.cmap": "viridis",
            # Without a fixed salt, the ids in an SVG file differ from run to run.
            "svg.hashsalt": "wflo",
        }
    )


def literal(text: str) -> str:
    """Escape `text` so that matplotlib shows it as typed, in a title or a legend."""
    escaped = str(text).replace("$", r"\$")
    # A legend drops labels that start with an underscore; a zero-width space keeps them.
    return "\u200b" + escaped if escaped.startswith("_") else escaped


def thousands() -> FuncFormatter:
    """Tick labels in full, such as 6,150,000: no offset and no exponent."""
    return FuncFormatter(lambda value, _: f"{round(value, 6) + 0:,.10g}".replace("-", "−"))
