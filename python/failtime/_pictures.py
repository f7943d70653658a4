"""What a notebook shows."""

import html
import os

from . import _native
from ._arguments import ImageFormat, position


class Picture:
    """A plot, or the drawing of a model."""

    def __init__(self, native: _native.Picture) -> None:
        self._native = native

    def render(self, format: ImageFormat = "svg") -> bytes:
        """The bytes of the file. Only the drawing of a model can be "dot"."""
        return self._native.render(position("format", format, ImageFormat))

    def save(self, path: str | os.PathLike[str]) -> None:
        """In the format that the extension asks for; whole or not at all."""
        self._native.save(os.fspath(path))

    def _repr_svg_(self) -> str:
        return self.render().decode()


class Report:
    """One HTML page. If it is not complete, a limit has kept something out."""

    def __init__(self, native: _native.Report) -> None:
        self._native = native
        self.html = native.html
        self.is_complete = native.is_complete

    def save(self, path: str | os.PathLike[str]) -> None:
        """Whole or not at all."""
        self._native.save(os.fspath(path))

    def _repr_html_(self) -> str:
        page = html.escape(self.html)
        return f'<iframe sandbox="allow-scripts" srcdoc="{page}" style="width: 100%; height: 80vh"></iframe>'
