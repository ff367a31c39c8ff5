import base64
import io
from html.parser import HTMLParser

import matplotlib.pyplot as plt
import numpy as np
import pytest

from wflo_lib import InputError, chapter
from wflo_lib.animate import play


@pytest.fixture
def tags(monkeypatch):
    """The attributes of each tag that is embedded."""
    found = {}
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.setdefault(tag, dict(attributes))
    monkeypatch.setattr(chapter, "embed", lambda html, **_: parser.feed(html))
    return found


def test_frames_are_stored_in_order_at_one_size(tags):
    fig, ax = plt.subplots(figsize=(4, 2), layout="constrained")
    places = []

    def draw_frame(channel):
        places.append(ax.get_position().bounds)
        ax.set(facecolor=np.eye(3)[channel], title="taller\n" * channel)

    play(fig, draw_frame, 3, caption="Colours.", alt="Red, green, blue.")
    images = [
        plt.imread(io.BytesIO(base64.b64decode(url.split(",")[1])), format="webp")
        for url in tags["div"]["data-frames"].split()
    ]
    assert [image[210, 420, :3].argmax() for image in images] == [0, 1, 2]
    assert {image.shape[:2] for image in images} == {(420, 840)}
    assert ax.get_position().bounds == places[1]
    assert tags["input"]["max"] == "2"
    assert not plt.fignum_exists(fig.number)


def test_alt_text_stays_text(tags):
    alt = 'A "gust" <b>& a lull</b>'
    play(plt.figure(), lambda _: None, ["only"], caption="Wind.", alt=alt)
    assert tags["img"]["alt"] == alt
    assert "b" not in tags


@pytest.mark.parametrize(
    ("frames", "speed", "message"), [([], 5, "at least one frame"), (2, 0, "frames_per_second")]
)
def test_bad_input_is_named(frames, speed, message):
    with pytest.raises(InputError, match=message):
        play(plt.figure(), print, frames, caption="c", alt="a", frames_per_second=speed)


def test_an_animation_too_large_for_a_page_is_refused():
    fig = plt.figure(figsize=(4, 4))
    fig.figimage(np.random.default_rng(0).random((840, 840, 3)))
    with pytest.raises(InputError, match="3 MB .* fewer frames"):
        play(fig, lambda _: None, 1000, caption="Noise.", alt="Noise.")
