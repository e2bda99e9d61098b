"""`axial combine`."""

from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from axial.support._pictures import COLOURS

from helpers import NEXT, TINY


@pytest.fixture
def combine_two_components(cli):
    """Parent 1 wins the indices 0 and 1 by 2 to 6, and parent 2 wins 2 and 3 by 10 to 30."""
    first = np.array([[0, 0, 0], [1, 1, 1], [2, 2, 2], [3, 3, 3]])
    second = np.array([[0, 1, 0], [1, 0, 1], [2, 2, 3], [3, 3, 2]])
    costs = np.zeros((4, 4, 4), int)
    costs[*first.T] = [1, 1, 15, 15]
    costs[*second.T] = [3, 3, 5, 5]
    np.save("costs", costs)
    np.save("first", first)
    np.save("second", second)
    return lambda *options: cli("combine", "costs.npy", "first.npy", "second.npy", *options)


def test_a_combination_has_a_certificate_for_its_w(cli):
    np.save("tiny", TINY)
    np.save("a", NEXT)
    np.save("b", [[0, 0, 1], [1, 1, 0]])
    run = cli(
        "combine", "tiny.npy", "a.npy", "b.npy", "--certificate", "c", "--plot", "p.png", "--json"
    )
    assert run.json["components"] == [
        {"indices": [0, 1], "parent_costs": [10, 18], "cost": 10, "parent": 0}
    ]
    assert cli("check", "tiny.npy", "c", "--allowed", "a.npy", "b.npy").code == 0
    rejection = cli("check", "tiny.npy", "c")
    assert rejection.code == 1
    assert "node 1 fails" in rejection.out


def test_the_plot_names_the_cost_and_each_components_winner(combine_two_components):
    with matplotlib.rc_context({"svg.fonttype": "none"}):  # Letters stay text, not outlines.
        assert combine_two_components("--plot", "p.svg").code == 0
    texts = {element.text for element in ElementTree.parse("p.svg").iterfind(".//{*}text")}
    assert "Combination, cost 12" in texts
    assert "2 indices from 0: parent 1" in texts
    assert "2 indices from 2: parent 2" in texts


def test_a_png_gives_each_parent_an_area_in_proportion_to_its_cost(combine_two_components):
    assert combine_two_components("--plot", "p.png").code == 0
    pixels = imread("p.png")[:, :, :3]

    def area(colour):
        return np.isclose(pixels, to_rgb(colour), atol=0.01).all(axis=2).sum()

    assert area(COLOURS[0]) > 1000
    assert area(COLOURS[0]) / area(COLOURS[1]) == pytest.approx(32 / 16, rel=0.1)
