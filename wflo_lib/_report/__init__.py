"""`wflo report`: one page about a layout, with its files beside it.

`findings` works out the numbers, `pictures` draws, `page` fills the template ``report.html.jinja``
with both, and `folder` writes everything, the layout first so that no failure loses it.
"""
