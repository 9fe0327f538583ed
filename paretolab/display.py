"""Tables and sliders that read the same in a notebook and in the built book."""

import base64
import html
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import pandas as pd


@dataclass(frozen=True, repr=False)
class _Table:
    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


def table(data: Any, formats: str | Mapping[str, str] = ".3f") -> Any:
    """Show a table with rounded numbers, and with ``$...$`` typeset as maths.

    A column ``x_se`` is folded into the column ``x``, as "value ± error".

    Parameters
    ----------
    data : DataFrame, or whatever makes one
        Its index is shown too, unless it merely numbers the rows.
    formats : str or dict, optional
        A format such as ``".3f"`` or ``".1%"``, or one for each column named.

    Examples
    --------
    >>> table({"n": [20], "bias": [0.1234], "bias_se": [0.0042]})
    | n | bias |
    | --: | --: |
    | 20 | 0.123 ± 0.004 |
    """
    # pandas 2 keeps numbers as objects in a column that was filled in row by row.
    frame = pd.DataFrame(data).infer_objects()
    labels = 0
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name:
        labels = frame.index.nlevels
        names = [name or " " * k for k, name in enumerate(frame.index.names)]
        frame = frame.reset_index(names=names)
    columns = []
    for k, name in enumerate(frame):
        if str(name).endswith("_se") and name[:-3] in frame:
            continue
        spec = formats if isinstance(formats, str) else formats.get(name, ".3f")
        cells = [_cell(value, "g" if k < labels else spec) for value in frame[name]]
        if f"{name}_se" in frame:
            cells = _with_errors(cells, frame[f"{name}_se"], spec)
        rule = "--:" if pd.api.types.is_numeric_dtype(frame[name]) else ":--"
        columns.append([_cell(name, "g"), rule, *cells])
    return _Table(
        "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))
    )


def _with_errors(cells: list[str], errors: Iterable[float], spec: str) -> list[str]:
    """Each cell as "value ± error", where it has an error."""
    return [
        f"{cell} ± {_cell(error, spec)}" if pd.notna(error) else cell
        for cell, error in zip(cells, errors, strict=True)
    ]


def _cell(value: Any, spec: str) -> str:
    if isinstance(value, bool | Integral) or not isinstance(value, Real):
        pieces = " ".join(str(value).split()).split("$")
        if len(pieces) % 2 == 0:  # an unpaired dollar is money, not maths
            pieces = ["$".join(pieces)]
        for k, piece in enumerate(pieces):
            marks = "<|" if k % 2 else "\\`*_[]{}<>&|$~"
            swap = (
                {"<": r"\lt ", "|": r"\vert "}
                if k % 2
                else {c: "\\" + c for c in marks}
            )
            pieces[k] = piece.translate(str.maketrans(swap))
        return "$".join(pieces)
    if pd.isna(value):
        return "–"
    if spec.endswith("g") and 1e4 <= abs(float(value)) < 1e9:
        spec = ",.0f"
    text = format(value, spec if "z" in spec else "z" + spec)
    return text.replace("inf", "∞").replace("e-", "e−").replace("-", "−")


@dataclass(frozen=True, repr=False)
class _Slider:
    label: str
    page: str
    still: bytes

    def __repr__(self) -> str:
        return f"Slider: {self.label}"

    def _repr_html_(self) -> str:
        return self.page

    def _repr_png_(self) -> bytes:
        return self.still


_MOVE = (
    "const box = this.parentNode.parentNode, frames = box.querySelectorAll('img');"
    "frames.forEach((f, k) => f.style.display = k == this.value ? '' : 'none');"
    "const now = frames[this.value].dataset.value;"
    "box.querySelector('output').textContent = now;"
    "this.setAttribute('aria-valuetext', now)"
)


def slider(
    draw: Callable[[Any, Any], Any], values: Sequence[Any], label: str, alt: str
) -> Any:
    """A picture that follows a slider, and needs no running Python to do so.

    ``draw(ax, value)`` is called once for each of `values`, on fresh axes. `label`
    names the slider and `alt` describes the picture. In print, the middle frame shows.
    """
    if len(values) == 0:
        raise ValueError("values must not be empty.")
    names = [f"{v:g}" if isinstance(v, Real) else str(v) for v in values]
    pictures = _frames(draw, values)
    frames = [
        f'<img src="data:image/png;base64,{base64.b64encode(picture).decode()}" '
        f'alt="{html.escape(f"{alt} {label}: {name}.")}" data-value="{html.escape(name)}" '
        f'style="max-width:100%{";display:none" if k else ""}">'
        for k, (picture, name) in enumerate(zip(pictures, names, strict=True))
    ]
    page = (
        f'<div class="slider">{"".join(frames)}<label style="display:block">'
        f'{html.escape(label)} <input type="range" min="0" max="{len(frames) - 1}" value="0" '
        f'autocomplete="off" oninput="{_MOVE}"> <output>{html.escape(names[0])}</output>'
        "</label></div>"
    )
    return _Slider(label, page, pictures[len(pictures) // 2])


def _frames(draw: Callable[[Any, Any], Any], values: Sequence[Any]) -> list[bytes]:
    """A PNG for each value. All have one size, with room for the longest labels."""
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

    figures = [Figure() for _ in values]
    for figure, value in zip(figures, values, strict=True):
        figure.set_layout_engine("none")  # or the axes would shift between frames
        draw(figure.add_axes((0.12, 0.14, 0.85, 0.82)), value)
    extent = Bbox.union([figures[0].bbox_inches, *map(_with_labels, figures)])
    return [_palette_png(figure, extent) for figure in figures]


def _with_labels(figure: Any) -> Any:
    """The inches that the axes and their words take up, but for words far off the page."""
    from matplotlib.legend import Legend
    from matplotlib.text import Text

    words = [
        artist
        for artist in figure.get_default_bbox_extra_artists()
        if isinstance(artist, Text | Legend)
        and artist.get_window_extent().overlaps(figure.bbox)
    ]
    return figure.get_tightbbox(bbox_extra_artists=words).padded(0.04)


def _palette_png(figure: Any, extent: Any) -> bytes:
    """A plot has few colours, and a palette of them more than halves its weight."""
    from PIL import Image  # matplotlib depends on it

    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", bbox_inches=extent, transparent=False)
    drawn = Image.open(full)
    picture = drawn.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    picture.save(small, "png", optimize=True, dpi=drawn.info["dpi"])
    return small.getvalue()
