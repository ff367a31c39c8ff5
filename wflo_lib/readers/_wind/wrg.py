"""Read WAsP's resource files: a .wrg, and an .rsf, which is the same without the first line."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.surroundings._grid import MAX_POINTS, MAX_VALUES, check_grid_size

from .. import _lattice, _limits, _text
from .._parsed import Parsed
from .measured import GriddedSectors, MeasuredWind, WeibullSectors, WindOptions

Line = tuple[int, str]  # its number, and its text

# The characters of x, y and the height; of the number of sectors; and of a sector's three fields.
_PLACE, _COUNT, _SECTOR = ((10, 20), (20, 30), (38, 43)), slice(69, 72), ((0, 4), (4, 8), (8, 13))
_START, _SECTOR_WIDTH = 72, 13
_SCALES = 1000, 10, 100  # of the frequency, A and k
_OTHER_LINES = 10  # the header, and blank ones
_BATCH = 20_000
_LONGEST_LINE = 20_000
_LAYOUT = (
    "a point has a name, x, y, elevation, height, A, k, power density and the number of sectors, "
    "and then each sector's frequency, A and k"
)


def read_wrg(path: Path, options: WindOptions) -> Parsed[MeasuredWind]:
    """Read Weibull sectors at each point of a grid, at one height or several."""
    if options.speed_unit not in (None, "m/s"):
        raise InputError("a wind grid's speeds are in m/s: leave out --speed-unit")
    with _text.open_text(path, _limits.TABLE_BYTES) as stream:
        texts = (
            text.rstrip(" \t\n\x1a") for text in iter(lambda: stream.readline(_LONGEST_LINE), "")
        )
        lines = (line for line in enumerate(texts, 1) if line[1])
        first, count = _first_point(path, lines)
        rows, batches, points = itertools.chain([first], lines), [], 0
        while batch := list(itertools.islice(rows, _BATCH)):
            _check_points(points := points + len(batch), count)
            batches.append(_numbers(batch, count))
    places, sectors = (np.concatenate(parts) for parts in zip(*batches))
    return Parsed(_on_grid(places, sectors))


def _first_point(path: Path, lines: Iterator[Line]) -> tuple[Line, int]:
    """Return the first point's line and its number of sectors, unless the grid is too large."""
    first, header = next(lines, None), None
    if first and len(words := first[1].split()) == 5:
        try:
            header = [int(float(word)) for word in words[:2]]
        except (ValueError, OverflowError):
            raise InputError("line 1 must give nx, ny, x_min, y_min and the cell's size") from None
        first = next(lines, None)
    if first is None:
        raise InputError("it has no points: export the grid again")
    number, text = first
    stated = text[_COUNT].strip()
    counts = [int(stated)] if stated.isdecimal() else []
    counts += [(len(text.split()) - 8) // 3]
    count = next((n for n in counts if n > 0 and (_is_fixed(text, n) or _words(text, n))), None)
    if count is None:
        raise InputError(f"line {number} is not a point of a wind resource grid: {_LAYOUT}")
    if header:
        check_grid_size("the wind grid", header[0], header[1], count)
    with path.open("rb") as stream:
        ends = sum(block.count(b"\n") for block in iter(lambda: stream.read(1 << 22), b""))
    _check_points(ends - _OTHER_LINES, count)
    return first, count


def _check_points(points: int, sectors: int) -> None:
    most, advice = min(MAX_POINTS, MAX_VALUES // sectors), ": cut it down to the site"
    _limits.check_count(points, most, f"points of {sectors} sectors, at all heights", advice)


def _is_fixed(text: str, count: int) -> bool:
    return len(text) >= _START + _SECTOR_WIDTH * count and text[_COUNT] == f"{count:3}"


def _words(text: str, count: int) -> list[str]:
    """Return x, y, the height and the sectors of a line whose fields are parted by spaces."""
    words = text.split()[-8 - 3 * count :]
    if len(words) < 8 + 3 * count or words[7] != str(count):
        return []
    return [*words[:2], words[3], *words[8:]]


def _numbers(lines: list[Line], count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each line's x, y and height, and its sectors, with the axes line, sector and field."""
    width = _START + _SECTOR_WIDTH * count
    try:
        if all(len(text) == width and _is_fixed(text, count) for _, text in lines):
            block = "".join(text for _, text in lines).encode("ascii", "replace")
            characters = np.frombuffer(block, "S1").reshape(len(lines), width)
            sectors = characters[:, _START:].reshape(len(lines), count, _SECTOR_WIDTH)
            return _fields(characters, _PLACE), _fields(sectors, _SECTOR).astype(np.float32)
    except ValueError:
        pass  # line by line, the fault can be named
    rows = np.array([_one_line(line, count) for line in lines])
    return rows[:, :3].copy(), rows[:, 3:].reshape(len(lines), count, 3).astype(np.float32)


def _fields(characters: np.ndarray, spans: tuple[tuple[int, int], ...]) -> np.ndarray:
    texts = (characters[..., start:end].copy().view(f"S{end - start}") for start, end in spans)
    return np.concatenate([each.astype(float) for each in texts], axis=-1)


def _one_line(line: Line, count: int) -> list[float]:
    number, text = line
    words = _words(text, count)
    # Some programs pad a name by its bytes, and not by its characters.
    for padded in text, " " * (len(text.encode()) - len(text)) + text:
        if not words and _is_fixed(padded, count):
            starts = range(_START, _START + _SECTOR_WIDTH * count, _SECTOR_WIDTH)
            spans = [*_PLACE, *((at + start, at + end) for at in starts for start, end in _SECTOR)]
            words = [padded[start:end] for start, end in spans]
    if not words:
        raise InputError(f"line {number} is cut short, or has not {count} sectors: {_LAYOUT}")
    try:
        return [float(word) for word in words]
    except ValueError as error:
        raise InputError(f"line {number}: {error}; mend it, or export the grid again") from None


def _on_grid(places: np.ndarray, sectors: np.ndarray) -> MeasuredWind:
    if not np.isfinite(places).all():
        raise InputError("a point's x, y or height is not a number: export the grid again")
    count = sectors.shape[1]
    directions = np.arange(count) * 360 / count
    heights, level = np.unique(places[:, 2], return_inverse=True)
    if len(places) == 1:  # as is written for a mast
        one = WeibullSectors(directions, *(sectors[0].astype(float) / _SCALES).T)
        return MeasuredWind(one, float(heights[0]) or None)
    if (found := _lattice.lattice(places[:, :2])) is None:
        raise InputError(
            "its points are single places, such as turbines, and lie on no grid that runs along x "
            "and y: export a resource grid of the whole site"
        )
    (x, y), (i, j) = found
    check_grid_size("the wind grid", len(x), len(y), count * len(heights))
    shape = len(heights), len(x), len(y)
    _, firsts, times = np.unique(
        np.ravel_multi_index((level, i, j), shape), return_index=True, return_counts=True
    )
    if times.max() > 1:
        twice = places[firsts[times.argmax()]]
        raise InputError(f"the point ({twice[0]:.10g}, {twice[1]:.10g}) is there twice: keep one")
    values = np.full((3, *shape, count), np.nan)
    for field, scale in enumerate(_SCALES):
        values[field, level, i, j] = sectors[..., field]
        values[field] /= scale
    return MeasuredWind(GriddedSectors(x, y, heights, directions, *values))
