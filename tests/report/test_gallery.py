from functools import partial

from transitplan.report.figure import View, figure
from transitplan.report.gallery import MOST_BYTES, MOST_PLANS, Gallery


def lines(mark, count, size):
    def view(number):
        return View({"loads": figure([{"name": f"{mark} {number} " + "x" * size}], 100)})

    return {"loads": {str(number): partial(view, number) for number in range(count)}}


def test_plans_share_the_room_evenly_and_keep_their_first_lines():
    gallery = Gallery()
    gallery.add_plans((name, lines(name, 500, 10_000)) for name in "ab")
    first, second = ([view["label"] for view in gallery.shown[name, "loads"]] for name in "ab")
    assert MOST_BYTES < len(gallery.as_script("ab")) < MOST_BYTES + 20_000
    assert abs(len(first) - len(second)) <= 1
    assert first == [str(number) for number in range(len(first))]


def test_the_first_two_plans_are_complete_before_the_others_get_more_than_a_few_views():
    gallery = Gallery()
    gallery.add_plans((name, lines(name, 150, 10_000)) for name in "abcd")
    counts = [len(gallery.shown[name, "loads"]) for name in "abcd"]
    assert counts[:2] == [150, 150]
    assert 4 <= counts[3] <= counts[2] < 150


def test_a_figure_that_plans_share_takes_room_once():
    gallery = Gallery()
    gallery.add_plans((name, lines("same", 300, 10_000)) for name in "abcd")
    assert [len(gallery.shown[name, "loads"]) for name in "abcd"] == [300] * 4


def test_fewer_plans_are_shown_in_detail_when_their_figures_are_large():
    small, large = Gallery(), Gallery()
    small.add_plans((str(number), lines(number, 1, 10)) for number in range(50))
    large.add_plans((str(number), lines(number, 1, 1_000_000)) for number in range(50))
    assert (len(small.offered), len(large.offered)) == (MOST_PLANS, 3)
