"""Verdicts that were once false, and what a verdict tells. All can be checked by hand."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp

from paretolab.symbolic import check, compare
from paretolab.symbolic._limit import time_limit
from paretolab.symbolic._proof.equality import proves_equal

a, b, z = sp.symbols("a b z", positive=True)
u, v = sp.symbols("u v", real=True)
n, i, j = sp.symbols("n i j", integer=True, positive=True)
t, r = sp.IndexedBase("t", positive=True), sp.IndexedBase("r", integer=True)
log = sp.log


def S(term, index=i):
    return sp.Sum(term, (index, 1, n))


@pytest.mark.parametrize(
    ("left", "right", "status"),
    [
        # A float that is plainly a fraction is taken for it.
        (sp.sqrt(z / 2), (z / 2) ** 0.5, "agrees"),
        (2 * z / 3, z * (1 - 1 / 3), "agrees"),
        (3 * z / 10, z * (0.1 + 0.2), "agrees"),
        (z * log(2), z * 0.6931471805599453, "undecided"),
        (z * log(2), "0.6931 z", "undecided"),
    ],
)
def test_rounding_is_no_counterexample(left, right, status):
    assert compare(left, right).status == status


def test_our_own_rounding_is_no_counterexample():
    huge = sp.exp(a + 70)  # taking it away loses thirty digits
    assert compare(sp.sqrt(huge**2 + 2 * huge * z + z**2) - huge, z).status != "differs"


def test_terms_that_cancel_are_a_match():
    verdict = compare(S(log(t[i] + sp.pi)) - S(log(t[n + 1 - i] + sp.pi) / 3) * 3, 0)
    assert (verdict.status, verdict.matches) == ("undecided", 8)


def test_a_rounded_decimal_proves_nothing_and_a_wrong_one_is_refuted():
    assert compare(z / 3, "0.33333 z").status == "undecided"
    assert compare(z / 3, "0.33343 z").status == "differs"


def test_an_idx_is_an_index():
    k = sp.Idx("k")
    assert compare(S(t[i]), sp.Sum(t[k], (k, 1, n)))


def test_a_summand_in_another_index_is_refused():
    with pytest.raises(ValueError, match=r"t\[j\] stands in a sum"):
        compare(S(t[i]), S(t[j]))


def test_a_symbol_named_like_an_entry_is_read_as_it_and_the_verdict_says_so():
    verdict = compare(S(t[i]), S(sp.Symbol("t_i")))
    assert verdict and "The symbol t_i was read as t[i]." in verdict.notes


def test_trial_points_are_found_between_0_and_1():
    verdict = compare(log(1 - z) + log(1 - a), log(1 - z) - log(1 - a))
    assert verdict.status == "differs" and verdict.counterexample[z] < 1


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.sqrt(u**2), u),
        (sp.sqrt((1 - a) ** 2), 1 - a),
        ((u**2) ** (a / 2) * u, (u**2) ** ((a + 1) / 2)),
        (sp.exp(log(u**2) / 2), u),
        (sp.exp(log(S(r[i]) ** 2) / 2), S(r[i])),
        ((-1) ** n, sp.S.One),
        (u**n, sp.Abs(u) ** n),
        (S(t[i] * r[i]), S(t[i]) * S(r[i]) / n),
        (S(i * t[i]), n * S(t[i])),
        (S(t[i]), sp.Sum(t[i], (i, 1, n + 1))),
    ],
)
def test_the_proof_for_real_values_keeps_signs_and_sums(left, right):
    assert not proves_equal(left, right, [], real=True)


def test_a_formula_that_is_real_on_half_the_range_does_not_agree():
    assert not compare(log(u**2), 2 * log(u))


RIGHT = n / a - S((1 + r[i]) * t[i] / (1 + b * t[i]) ** 2) + log(b)
SUM = r"\sum_{i=1}^n \frac{(1+r_i) t_i}{(1+b t_i)^2}"


@pytest.mark.parametrize(
    ("printed", "said"),
    [
        (rf"n/a - {SUM} - \ln b", "The term -log(b) has the wrong sign."),
        (rf"n/a - {SUM}", "The term log(b) is missing."),
        (rf"n/a - {SUM} + \ln b + ab", "The term a*b is extra."),
        (rf"2n/a - {SUM} + \ln b", "off by a factor of 1/2"),
        (rf"1/a - {SUM} + \ln b", "A factor n is missing from the term 1/a."),
        (rf"n/a - {SUM.replace('^2', '')} + \ln b", "The power is wrong"),
        (rf"n/a - {SUM.replace('(1+r_i)', '')} + \ln b", "factor r[i] + 1 is missing"),
        (rf"n/b - {SUM} + \ln b", "b should be a"),
        (rf"n/a - {SUM.replace('i=1', 'i=2')} + \ln b", "should run from 1 to n"),
        (rf"-n/a + {SUM} - \ln b", "whole formula has the wrong sign"),
        (rf"n/a + W + \ln b, \text{{ where }} W = {SUM}", "The term W has the wrong"),
    ],
)
def test_names_the_one_edit_that_mends_it(printed, said):
    assert said in str(compare(RIGHT, printed).slip)


def test_names_no_slip_where_one_edit_will_not_do():
    verdict = compare(RIGHT, rf"-n/a + {SUM} + \ln b")
    assert verdict.status == "differs" and verdict.slip is None


def test_a_matrix_verdict_names_the_entry_and_the_slip():
    verdict = compare(sp.Matrix([[a, a + b], [a + b, b]]), "[[a, a + b], [a - b, b]]")
    assert "Entry (2, 1): The term -b has the wrong sign." in repr(verdict)


def test_undecided_says_whether_time_ran_out():
    unproved = compare(S(t[i]), S(t[n + 1 - i]))
    assert not unproved.timed_out and "8 trial points" in repr(unproved)
    hard = (a + b + z + u + v + 1) ** 60 * (sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1)
    late = compare(hard, 0, seconds=0.3)
    assert late.timed_out and "Time ran out" in repr(late)


def test_a_chain_is_as_weak_as_its_weakest_member():
    assert compare(S(t[i]), r"U = \sum t_{n+1-i} = \sum t_i").status == "undecided"


def test_a_sum_over_one_range_is_not_cancelled_against_another():
    longer = sp.Sum(t[i], (i, 1, 2 * n))
    assert not proves_equal(2 * S(t[i]), longer, [], real=True)


def test_an_expected_proof_is_a_quiet_mark_beside_a_numbered_equation():
    shown = check(n / a, r"U = \frac{n}{a}", number="2.4")._repr_markdown_()
    assert r"U = \frac{n}{a} \tag{2.4}" in shown and "✓ proved" in shown
    assert "Read as" not in shown and not shown.startswith(">")


def _endless():
    while True:
        sp.expand((a + z + sp.Dummy()) ** 4)


def test_a_limit_outlasts_one_inside_it():
    with time_limit(0.2):
        with time_limit(0.05):
            _endless()
        inner_ended = True
        _endless()
    assert inner_ended


def test_a_limit_holds_in_a_thread_too():
    def work():
        with time_limit(0.05):
            _endless()
        return sys.gettrace()

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(work).result() is pool.submit(sys.gettrace).result()
