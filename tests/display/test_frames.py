import matplotlib.pyplot as plt
import numpy as np

from twlib.display.frames import Frames


def chart(names):
    figure, ax = plt.subplots(figsize=(3, 2), layout="constrained")
    ax.barh(names, [1, 2])
    plt.close(figure)
    return figure


def test_margins_are_kept_until_the_labels_need_other_room():
    frames = Frames()
    first, again, longer = chart(["a", "b"]), chart(["a", "b"]), chart(["a", "a much longer name"])
    assert frames.png(first) == frames.png(again)
    assert not again.get_constrained_layout()
    frames.png(longer)
    assert longer.axes[0].get_position().x0 > first.axes[0].get_position().x0
    assert np.all(longer.get_tightbbox().min >= 0)
