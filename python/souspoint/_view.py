"""The page for a browser, and its frame in a notebook."""

from __future__ import annotations

import html

from . import _native
from ._arguments import path_of
from ._options import FilePath


class View:
    """One HTML page, which needs no network and no server. As the last value of a notebook's cell, it is shown there.

    >>> study.view("SIEF_ELGA", step="last")
    <souspoint.View: view('SIEF_ELGA', step='last')>
    """

    def __init__(self, view: _native.View, title: str) -> None:
        self._view = view
        self._title = title

    @property
    def html(self) -> str:
        """The whole page.

        >>> study.view().html.startswith("<!doctype html>")
        True
        """
        return self._view.html()

    def write(self, output: FilePath) -> None:
        """Write it to a .html.

        >>> study.view().write("frame.html")
        """
        self._view.write(path_of(output, "output"))

    def _repr_html_(self) -> str:
        # In a frame of its own, the page and the notebook share neither styles nor scripts.
        return (
            '<iframe title="souspoint" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 720px; border: 1px solid #dde2e9" srcdoc="{html.escape(self.html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<souspoint.View: {self._title}>"
