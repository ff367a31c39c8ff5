"""The layouts that the ants pass through, kept for a search's history."""

import math
from typing import NamedTuple

import numpy as np

from .._util.checks import Array
from .moves import FarmState, total
from .numba_internals.jit import jit_inline

_MOST_FRAMES = 1000


class Frames(NamedTuple):
    """The state at the start, after every `stride` iterations, and at the end."""

    stride: int
    layouts: Array
    pheromone: Array
    power_kw: Array


def make_frames(iterations: int, turbines: int) -> Frames:
    """Make room for the start and at most 1,000 later frames."""
    stride = math.ceil(iterations / _MOST_FRAMES)
    count = math.ceil(iterations / stride) + 1
    layouts, pheromone = np.empty((count, turbines, 2)), np.empty((count, turbines))
    return Frames(stride, layouts, pheromone, np.empty(count))


@jit_inline
def keep_frame(frames: Frames, iteration: int, farm: FarmState, pheromone: Array) -> None:
    """Keep the state after so many iterations. Within a stride, each overwrites the last."""
    k = (iteration + frames.stride - 1) // frames.stride
    frames.power_kw[k] = total(farm.turbine_kw)
    for i in range(len(farm.xs)):
        frames.layouts[k, i, 0], frames.layouts[k, i, 1] = farm.xs[i], farm.ys[i]
        frames.pheromone[k, i] = pheromone[i]
