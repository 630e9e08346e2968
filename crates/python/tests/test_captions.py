"""What is written later, or after pickling, still says how its clusters came about."""

import pickle
from pathlib import Path

import fiberlift as fl
import pytest


def test_an_estimate_says_so_wherever_it_goes(tmp_path: Path) -> None:
    quotient = [[0, 3, 2], [2, 0, 1], [0, 1, 0]]
    fl.expand(quotient, sizes=30, noise=0.05, seed=1).write(tmp_path / "noisy.csv")
    with pytest.warns(fl.FiberliftNote, match="corrected"):
        found = fl.quotient(tmp_path / "noisy.csv", approximate=True)
    remark = f"an estimate: approximate clusters, {found.edits} edits from balance"
    for drawn in found.network, found.quotient:
        for copy in drawn, pickle.loads(pickle.dumps(drawn)):
            copy.write([tmp_path / "out.svg", tmp_path / "out.html"])
            assert remark in (tmp_path / "out.svg").read_text()
            assert '"name":"noisy.csv' in (tmp_path / "out.html").read_text()
    assert found.quotient == fl.Quotient(quotient, sizes=found.quotient.sizes)
