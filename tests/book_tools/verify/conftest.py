"""A book whose chapters' results are written by hand, so that a build takes no time."""

import json
import shutil

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from wflo_lib._book.publish.results import gather
from wflo_lib._book.publish.source import BookSource
from wflo_lib._book.verify import origin
from wflo_lib._book.verify.manifest import write_manifest
from wflo_lib._book.verify.renew import renew
from wflo_lib._cli import _verify, main

FINDING = {"wording": "It holds.", "figures": "By 0.3%.", "headline": "The paper holds."}
FILES = {
    "01-first": {
        "table-2.csv": "Method,N,Power (kW)\nMILP,30,14305.5\nACO,30,15409.057812345678\n",
        "runs/case-a.csv": "seed,power_kw\n0,15276.25\n",
        "layouts/mosetti-a-seed0.csv": "x,y\n0.1,1999.5\n",
        "figure-7.png": "a picture",
        "findings/replication.json": json.dumps(FINDING),
    },
    "02-second": {
        "runs/case-b.csv": "seed,power_kw,budget\n0,18629.5,2x3\n",
        "examples.csv": "Problem,AEP,Gain\niea37-16,366941.577,0.0\niea37-cs4,2851096.4,0.1\n",
        "searches.csv": "Problem,Seed\niea37-cs4,3\n",
        "own-model-in-pywake.csv": "Wake,AEP\nparabola,233011.9\n",
        "site.toml": "turbines = 14\n",
        "own-site/mast.csv": "speed\n" + "7.25\n" * 30_000,
    },
}
HERE = origin.environment()


class HandmadeBook:
    def __init__(self, folder, capsys):
        self.root, self.out, self._capsys = folder / "source", folder / "out", capsys
        self.results, self.source = self.out / "results", BookSource(self.root)
        self.files = {chapter: dict(files) for chapter, files in FILES.items()}
        (self.root / "notebooks").mkdir(parents=True)
        parts = [{"chapters": [{"file": f"notebooks/{name}"} for name in FILES]}]
        (self.root / "_toc.yml").write_text(yaml.dump({"root": "book/front", "parts": parts}))
        for name in FILES:
            self.code(name, "pass")

    def code(self, chapter, text):
        parameters = new_code_cell("seed = 0  # the seed", metadata={"tags": ["parameters"]})
        cells = [new_markdown_cell("# Title"), parameters, new_code_cell(text)]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.root / "notebooks" / f"{chapter}.ipynb")

    def change(self, name, old, new):
        """Have the next build compute something else."""
        (files,) = (files for files in self.files.values() if name in files)
        assert old in files[name]
        files[name] = files[name].replace(old, new)

    def build(self, only=FILES, without=(), **changes):
        """Gather the files as a build does. `changes` are to the last chapter's record."""
        shutil.rmtree(self.out, ignore_errors=True)
        versions = HERE["versions"] | {"windio": "2.1", "py-wake": "2.6"}
        records = {}
        for chapter in only:
            for name, text in self.files[chapter].items():
                path = self.out / chapter / "results" / name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(text.encode())
            records[chapter] = HERE | {
                "profile": "paper",
                "parameters": {"seed": 0},
                "code": origin.code_digest(self.source.notebook(chapter)),
                "versions": {name: v for name, v in versions.items() if name not in without},
            }
        records[chapter] |= changes
        writers = gather({name: self.out / name for name in only}, self.results)
        write_manifest(self.results, "paper", {}, records, writers)

    def renew(self):
        return renew(self.source, self.out, jobs=1)

    def verify(self, folder=None):
        """Run the command, and return its status and its words."""
        self._capsys.readouterr()
        status = main(["verify", str(folder or self.out)])
        return status, " ".join("".join(self._capsys.readouterr()).split())


@pytest.fixture
def handmade(tmp_path, capsys, monkeypatch):
    """A book that has been built, and whose expected results are that build's."""
    book = HandmadeBook(tmp_path, capsys)
    monkeypatch.setattr(_verify, "source_path", lambda: book.root)
    book.build()
    book.renew()
    return book
