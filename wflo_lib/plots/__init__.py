"""The book's figures: one style, and colours that mean the same thing on every page.

Each drawing function takes an optional matplotlib ``ax``, makes a figure if it is given none, and
returns the axes, so ``ax.figure`` is the figure. Titles and labels are shown as typed: a ``$`` in
them is a dollar sign, never mathematics.

``COLOURS`` maps a meaning to a colour. Five of them say whose result a mark shows:

- ``"quoted"``: a figure quoted from the paper;
- ``"published"``: a published layout, rescored here;
- ``"rival"``: our rerun of a rival method;
- ``"ants"``: our run of the paper's ant colony;
- ``"best"``: our strongest search, or a record.

The rest are for the parts of a drawing: ``"ink"``, ``"land"``, ``"wind"``, ``"wake"``, ``"cable"``,
``"noise"`` and ``"broken"`` (a broken rule).
"""

from ._convergence import convergence
from ._flowchart import flowchart
from ._front import front_plot
from ._maps import flow_map, layout_map
from ._rose import wind_rose
from ._style import COLOURS, use_style
from ._turbulence import turbulence_map
from ._wake import wake_diagram

__all__ = [
    "COLOURS",
    "convergence",
    "flow_map",
    "flowchart",
    "front_plot",
    "layout_map",
    "turbulence_map",
    "use_style",
    "wake_diagram",
    "wind_rose",
]
