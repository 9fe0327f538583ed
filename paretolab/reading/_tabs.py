"""Tables that were typed with as many tabs as it took to line up the columns."""

from collections.abc import Iterable, Iterator

from ._rows import Layout, Row

_TAB_WIDTH = 8


def without_padding(layout: Layout, header: int) -> Layout:
    """Count each run of tabs as one, if the runs only line up the columns.

    `header` is the header's place among the rows.
    """
    if not _is_padded(layout.start[header:]):
        return layout
    stops = list(_by_tab_stop(layout.start[header][1]))

    def closed_up(rows: Iterable[Row]) -> Iterator[Row]:
        for number, cells in rows:
            placed = _by_tab_stop(cells)
            if placed.keys() <= set(stops):  # on the screen, each is under a heading
                yield number, [placed.get(stop, "") for stop in stops]
            else:
                yield number, list(placed.values())

    return Layout(list(closed_up(layout.start)), closed_up(layout.rows), "\t\t")


def _is_padded(rows: list[Row]) -> bool:
    """True where the rows have a cell for each heading, but not always in its column."""
    headings, *body = [{k for k, cell in enumerate(c) if cell} for _, c in rows]
    widths = [len(places) for places in body]
    if max(widths, default=0) != len(headings):
        return False
    # A cell to the left of every heading is a row's name, and has not strayed.
    strays = {k for k in set().union(*body) - headings if k > min(headings)}
    return bool(strays) and widths.count(len(headings)) >= len(body) / 2


def _by_tab_stop(cells: list[str]) -> dict[int, str]:
    """The cells that are not empty, by the tab stop at which an editor shows them."""
    placed, stop = {}, 0
    for cell in cells:
        if cell:
            placed[stop] = cell
        stop += len(cell) // _TAB_WIDTH + 1
    return placed
