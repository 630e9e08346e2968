"""Poppler finds in our PDFs the text, the font and the size that a journal asks for."""

import re
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from common import ROOT, fiberlift

EXAMPLES = ROOT / "docs/examples"
FIGURES = {
    "ring": ["expand", EXAMPLES / "three-clusters.toml", "--sizes=10", "--seed=1"],
    "large": ["expand", EXAMPLES / "ten-clusters.toml", "--seed=1"],
    "quotient": ["check", EXAMPLES / "three-clusters.toml"],
    "fiber": ["fibers", EXAMPLES / "genes.csv", "--edge-type=Effect", "--of=pump1"],
    "trees": ["tree", EXAMPLES / "genes.csv", "pump1", "pump2", "wall1"],
}
POINTS_IN_85_MM = 85 / 25.4 * 72


def poppler(*command: str | Path) -> str:
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    assert done.stderr == ""
    return done.stdout


@pytest.mark.parametrize("name", FIGURES)
def test_a_pdf_has_the_words_of_the_svg_in_an_embedded_font(tmp_path: Path, name: str) -> None:
    pdf, svg = tmp_path / "f.pdf", tmp_path / "f.svg"
    fiberlift(*FIGURES[name], "-o", pdf, "-o", svg, "--set=pdf.width=85mm", "--set=svg.width=85mm")

    size = re.search(r"Page size: +([\d.]+) x ([\d.]+)", poppler("pdfinfo", pdf))
    assert float(size[1]) == pytest.approx(POINTS_IN_85_MM, abs=0.01)
    assert float(size[2]) < 2 * POINTS_IN_85_MM
    (font,) = poppler("pdffonts", pdf).splitlines()[2:]
    assert "DejaVuSans" in font
    assert "yes yes yes" in font
    texts = ET.parse(svg).iter("{http://www.w3.org/2000/svg}text")
    letters = "".join("".join(text.text for text in texts).split())
    assert "".join(poppler("pdftotext", "-raw", pdf, "-").split()) == letters
    poppler("pdftoppm", "-png", pdf, tmp_path / "page")


def test_names_beyond_ascii_can_be_copied_from_a_pdf(tmp_path: Path) -> None:
    (tmp_path / "net.csv").write_text("from,to\n(Gène),Ωmega\\\n", encoding="utf-8")
    fiberlift("quotient", tmp_path / "net.csv", "--colored", tmp_path / "net.pdf")
    words = poppler("pdftotext", "-raw", tmp_path / "net.pdf", "-").split()
    assert {"(Gène)", "Ωmega\\"} <= set(words)
