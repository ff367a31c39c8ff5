"""Whether a build's results are the release's own.

`kinds` says how closely each file must agree, `origin` what made a chapter, `manifest` writes and
reads a build's account of itself, and `expected` keeps the release's results. `compare` sets the
two side by side, with `tables` for their cells, and `report` puts the outcome in words. `renew`
stores new expected results, with the tolerances that `spread` measures.
"""
