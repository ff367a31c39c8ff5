"""wflo can be added to Colab as it stands."""

import tomllib

from packaging.requirements import Requirement

from wflo_lib._util.files import source_path

PROJECT = tomllib.loads(source_path("pyproject.toml").read_text(encoding="utf-8"))["project"]

# The versions that Colab had in August 2026, of the packages that wflo asks for by name.
COLAB = {
    "charset-normalizer": "3.4.9",
    "filelock": "3.32.3",
    "h5py": "3.16.0",
    "ipykernel": "6.17.1",
    "ipython": "7.34.0",
    "jinja2": "3.1.6",
    "joblib": "1.5.3",
    "matplotlib": "3.10.0",
    "nbformat": "5.11.1",
    "numba": "0.61.2",
    "numpy": "2.1.3",
    "openpyxl": "3.1.5",
    "pandas": "2.2.3",
    "platformdirs": "4.11.3",
    "psutil": "5.9.5",
    "pyogrio": "0.13.0",
    "pyproj": "3.7.2",
    "pyyaml": "6.0.3",
    "rasterio": "1.5.1",
    "scipy": "1.16.3",
    "shapely": "2.1.2",
    "threadpoolctl": "3.6.0",
    "tqdm": "4.67.3",
    "xarray": "2025.12.0",
}
NOT_IN_COLAB = {"cma", "jupyter-book", "papermill", "py-wake", "pybtex", "pymoo"}
NOT_IN_COLAB |= {"netcdf4", "sphinx-exercise", "sphinx-mathjax-offline", "windio"}
# Other requirements decide these versions, so wflo gives them no bound.
UNBOUNDED = {"contourpy", "docutils", "llvmlite", "sphinx"}


def test_every_bound_allows_the_version_that_colab_has():
    extras = PROJECT["optional-dependencies"]
    wanted = list(map(Requirement, PROJECT["dependencies"] + extras["site"] + extras["pywake"]))
    assert {need.name for need in wanted if not need.specifier} == UNBOUNDED
    # A new dependency must be looked up in Colab's list, and put in one of the sets above.
    assert {need.name for need in wanted} == COLAB.keys() | NOT_IN_COLAB | UNBOUNDED
    shared = [need for need in wanted if need.name in COLAB]
    assert [need for need in shared if COLAB[need.name] not in need.specifier] == []
