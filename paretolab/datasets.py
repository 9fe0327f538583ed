"""The data sets and printed tables that the book uses; data/CREDITS.md credits them."""

from pathlib import Path

import pandas as pd

from ._core.arguments import require_one_of
from .reading import read_sample
from .sample import Sample

_SAMPLES = (
    "stanford_heart",
    "strikes",
    "lung",
    "blackouts_tail",
    "wisconsin_claims",
    "device",
    "business",
)
_TABLES = ("smadi", "seo", "al_zahrani")


def data_path(name: str) -> Path:
    """The CSV file of a data set or table that comes with the package."""
    require_one_of(name, "name", _SAMPLES + _TABLES)
    return Path(__file__).parent / "data" / f"{name}.csv"


def load_sample(name: str) -> Sample:
    """One of the book's data sets.

    ``"stanford_heart"``
        Days survived by 103 heart transplant candidates (Crowley and Hu 1977).
    ``"strikes"``
        Days that 62 strikes lasted (Kennan 1985).
    ``"lung"``
        Days survived by 228 lung cancer patients (Loprinzi et al. 1994).
    ``"blackouts_tail"``
        Customers affected by 59 US blackouts of 1984 to 2002, from 230,000 up.
    ``"wisconsin_claims"``
        Dollar amounts of the 1,377 claims of 2010 on Wisconsin's Local Government
        Property Insurance Fund, from the open text *Loss Data Analytics*.
    ``"device"``, ``"business"``
        The two progressive samples of Seo, Kang and Kim (2018).

    >>> load_sample("business").n
    15
    """
    require_one_of(name, "name", _SAMPLES)
    sample = read_sample(data_path(name))
    sample.source = None  # how our own file was read is of no interest
    return sample


def load_table(name: str) -> pd.DataFrame:
    """The simulation results of ``"smadi"``, ``"seo"`` or ``"al_zahrani"``, as printed.

    Misprints are kept, and a cell that could not be read is NaN. A ``removals``
    column holds lists.
    """
    require_one_of(name, "name", _TABLES)
    scheme = {"removals": lambda text: [int(r) for r in text.split()]}
    return pd.read_csv(data_path(name), converters=scheme)
