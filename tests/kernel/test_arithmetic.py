import numba
import numpy as np
import pytest

from wflo_lib._kernel.arithmetic import IN_PLACE_OF, IN_PLACE_WHEN_FUSED
from wflo_lib._kernel.formulas import _compiled_formula


def from_python(formula):
    """Only compiled code may call a compiled formula."""
    return numba.njit(lambda *numbers: formula(*numbers))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (np.exp, [np.linspace(-3, 3, 601)]),
        (np.log, [np.geomspace(1e-200, 1e200, 999)]),
        (np.arctan2, [np.sin(np.linspace(0, np.pi, 999)), np.cos(np.linspace(0, np.pi, 999))]),
    ],
)
def test_the_kernel_s_arithmetic_is_numpy_s(function, arguments):
    for fused, table in (False, IN_PLACE_OF), (True, IN_PLACE_WHEN_FUSED):
        ours = from_python(_compiled_formula(table[function], fused))
        found = [ours(*each) for each in zip(*arguments)]
        assert found == pytest.approx(function(*arguments), rel=2e-13, abs=1e-15)
