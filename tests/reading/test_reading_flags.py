"""Every word that the reader knows as a flag, typed out here so that none can be dropped."""

import pytest

from paretolab.reading import _flags

FAILED = """failed, failure, fail, dead, died, death, deceased, event, observed, uncensored,
    broken"""
SURVIVED = """censored, cens, c, suspended, suspension, s, alive, survived, running, working,
    withdrawn, right censored, right-censored, still running, no event, not failed"""
YES = """1, true, t, yes, y, wahr, verdadero, verdadeiro, vrai, vero, waar, ja, oui, sí, si,
    sì, sim"""
NO = "0, false, no, n, falsch, falso, faux, onwaar, nein, nee, non, não"


def words(listed):
    return [word.strip() for word in listed.split(",")]


PAIRS = [
    *((word, "alive") for word in words(FAILED)),
    *(("dead", word) for word in words(SURVIVED)),
    *((word, "no") for word in words(YES)),
    *(("yes", word) for word in words(NO)),
]


@pytest.mark.parametrize(("failed", "survived"), PAIRS)
def test_a_flag_is_read_unaided_in_any_case(read, failed, survived):
    sample = read(f"time,event\n3,{failed.upper()}\n5,{survived.title()}\n8,{failed}\n")
    assert sample.event.tolist() == [True, False, True]


def test_no_flag_goes_untested():
    assert {*_flags._WORDS, *_flags._YES_NO} == {
        word for pair in PAIRS for word in pair
    }
