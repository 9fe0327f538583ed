"""The data that come with the package."""

import pytest

import paretolab as pl

FOLDER = pl.data_path("lung").parent


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.csv")), ids=lambda p: p.stem)
def test_every_file_can_be_asked_for_and_is_credited(path):
    assert pl.data_path(path.stem) == path
    assert f"`{path.name}`" in (FOLDER / "CREDITS.md").read_text("utf-8")


def test_the_wisconsin_claims_give_the_published_fit():
    claims = pl.load_sample("wisconsin_claims")
    assert claims.n == claims.n_failures == 1377
    # Loss Data Analytics prints these, from a general optimiser that stops early.
    fit = pl.fit_lomax(claims)
    assert (fit.shape, fit.scale) == pytest.approx((0.9990936, 2282.1147), rel=1e-5)


def test_an_unknown_name_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="wisconsin_claims"):
        pl.load_sample("wisconsin")
