"""Networks with prescribed symmetries.

A quotient says how many edges each node of one cluster receives from each other cluster. In its
matrix, a row is a receiver. `expand` draws a network with exactly those counts, and `quotient` goes
back from any network.

>>> import fiberlift as fl
>>> net = fl.expand([[0, 3, 2], [2, 0, 1], [0, 1, 0]], sizes=[10, 10, 10], seed=1)
>>> net
<Network: 30 nodes, 90 directed edges, 3 clusters, seed 1>
>>> fl.quotient(net).quotient.to_numpy().tolist()
[[0, 3, 2], [2, 0, 1], [0, 1, 0]]

Keywords are the command line's flags; `help(fl.expand)` lists them.
Nodes and clusters count from 0.
"""

from fiberlift._coloring import fibers, quotient, tree
from fiberlift._dynamics import simulate, stability
from fiberlift._dynamics_reports import SimulateReport, StabilityReport
from fiberlift._editing import repair, rewire
from fiberlift._errors import (
    FiberliftError,
    FiberliftNote,
    FiberliftWarning,
    FileError,
    InfeasibleError,
    InputError,
    MissingLibraryError,
    TooLargeError,
)
from fiberlift._expanding import check, expand, verify
from fiberlift._formats import formats
from fiberlift._models import models
from fiberlift._native import VERSION
from fiberlift._network import Network, Rewired
from fiberlift._quotient import Link, Quotient
from fiberlift._reports import (
    CheckReport,
    Fiber,
    FibersReport,
    QuotientReport,
    RepairReport,
    TreeReport,
    VerifyReport,
)
from fiberlift._structure import compare, invent, patterns
from fiberlift._structure_reports import CompareReport, Invented, Pattern, PatternsReport
from fiberlift._table import Table

__version__ = VERSION
__all__ = [
    "CheckReport",
    "CompareReport",
    "Fiber",
    "FiberliftError",
    "FiberliftNote",
    "FiberliftWarning",
    "FibersReport",
    "FileError",
    "InfeasibleError",
    "InputError",
    "Invented",
    "Link",
    "MissingLibraryError",
    "Network",
    "Pattern",
    "PatternsReport",
    "Quotient",
    "QuotientReport",
    "RepairReport",
    "Rewired",
    "SimulateReport",
    "StabilityReport",
    "Table",
    "TooLargeError",
    "TreeReport",
    "VerifyReport",
    "check",
    "compare",
    "expand",
    "fibers",
    "formats",
    "invent",
    "models",
    "patterns",
    "quotient",
    "repair",
    "rewire",
    "simulate",
    "stability",
    "tree",
    "verify",
]
