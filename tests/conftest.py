"""What the tests share: quick seeded property tests, and PyWake and PDFium as second opinions."""

import ctypes
import gc

import numpy as np
import pytest
from filelock import FileLock
from hypothesis import settings

settings.register_profile("wflo", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("wflo")


def pytest_collection_finish():
    # Otherwise each full collection of garbage walks through all that the tests have imported.
    gc.freeze()


@pytest.fixture(scope="session")
def made_once(tmp_path_factory, worker_id):
    """Return a function that gives a folder which `fill` has filled, once for all the processes."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent

    def folder(name, fill):
        path, done = shared / name, shared / f"{name}.done"
        with FileLock(shared / f"{name}.lock"):
            if not path.exists():
                path.mkdir()
                fill(path)
                done.touch()
        if not done.exists():
            pytest.fail(f"{name} could not be made: see the first error", pytrace=False)
        return path

    return folder


@pytest.fixture(scope="session")
def pywake_power_kw():
    """Return a function that gives each turbine's mean power by PyWake's wakes."""
    from wflo_lib.bridge import to_pywake

    def power_kw(problem, layout):
        watts = to_pywake(problem)(*np.transpose(layout)).Power.values
        return (watts * problem.wind.probability).sum(axis=(1, 2)) / 1000

    return power_kw


@pytest.fixture
def no_pictures(monkeypatch):
    """Leave out the pictures of studies and reports, which take longer than a small search."""
    monkeypatch.setattr("wflo_lib.study._tables._MOST_FIGURES", 0)
    monkeypatch.setattr("wflo_lib._report.pictures.draw", lambda findings: {})


class Pdf:
    """A PDF as PDFium, the reader in Chrome, sees it. Pages count from 0."""

    def __init__(self, path):
        import pypdfium2

        self._raw, self._file = pypdfium2.raw, pypdfium2.PdfDocument(path)
        self.title = self._file.get_metadata_value("Title")
        self.bookmarks = [
            (mark.level, mark.get_title(), mark.get_dest().get_index())
            for mark in self._file.get_toc()
        ]
        self.pages, self.links, self.pictures, self.overhanging = [], [], [], []
        for number, page in enumerate(self._file):
            text = page.get_textpage()
            self.pages.append(" ".join(text.get_text_range().replace("\ufffe", "").split()))
            self.links += [(number, *link) for link in self._links(page, text)]
            self.pictures += [number for _ in page.get_objects([self._raw.FPDF_PAGEOBJ_IMAGE])]
            edges = (text.get_rect(at)[2] for at in range(text.count_rects()))
            if max(edges) > page.get_width() - 60:  # the margin is 68 points
                self.overhanging.append(number)
        self._file.close()

    def _links(self, page, text):
        """Yield each link's words, and the page or address to which it leads."""
        raw, at, link = self._raw, ctypes.c_int(), self._raw.FPDF_LINK()
        while raw.FPDFLink_Enumerate(page, at, ctypes.byref(link)):
            box, address = raw.FS_RECTF(), ctypes.create_string_buffer(2000)
            raw.FPDFLink_GetAnnotRect(link, box)
            raw.FPDFAction_GetURIPath(self._file, raw.FPDFLink_GetAction(link), address, 2000)
            place = raw.FPDFDest_GetDestPageIndex(
                self._file, raw.FPDFLink_GetDest(self._file, link)
            )
            words = text.get_text_bounded(box.left + 1, box.bottom + 1, box.right - 1, box.top - 1)
            yield words.strip(), address.value.decode() or place


@pytest.fixture(scope="session")
def read_pdf():
    return Pdf
