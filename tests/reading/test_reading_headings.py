"""Every word that the reader knows in a heading, and what it does there.

The headings are typed out here and not taken from the reader, so that a word which is
dropped from it fails a test. The data beneath them give no hint of their own.
"""

import pytest

from paretolab.reading import _names

pytestmark = pytest.mark.filterwarnings("error")
HEADINGS = []


def each(headings):
    """Run a test for each of the headings, which are parted by commas."""
    listed = [heading.strip() for heading in headings.split(",")]
    HEADINGS.extend(listed)
    return pytest.mark.parametrize("heading", listed)


@pytest.fixture
def read(read):
    """Read from a dictionary of columns."""

    def read_columns(columns, **options):
        rows = [columns, *zip(*columns.values(), strict=True)]
        text = "\n".join(",".join(map(str, row)) for row in rows)
        return read(text, **options)

    return read_columns


TIMES, FLAGS, EARLIER, LATER = [12, 300, 45], [1, 0, 1], [3, 4, 5], [70, 90, 800]
COUNTS, PARTS = [5, 7, 6], ["seal", "gear", "shaft"]
PLAIN = {"time": TIMES, "event": FLAGS}


@each("""time, times, duration, durations, lifetime, lifetimes, life, futime, TTF, t,
    seconds, minutes, hours, hrs, days, weeks, months, years, cycles, time_h, time_s,
    time_d, time_min, survival time, surv_time, time to failure, time of event,
    observed life, follow-up time, followup days, life in hours""")
def test_the_time_is_found(read, heading):
    assert read({heading: TIMES, "status": FLAGS}).time.tolist() == TIMES


@each("""km, kilometres, kilometers, miles, mileage, odometer, revolutions, tenure, Nf,
    Zeit, Dauer, Lebensdauer, Laufzeit, Stunden, Betriebsstunden, Tage, Zyklen, temps,
    durée, heures, jours, tiempo, duración, horas, días, tempo, durata, tijd,
    age at exit""")
def test_another_word_for_time_is_asked_about(read, heading):
    with pytest.warns(UserWarning, match=f"time='time' or time='{heading}'"):
        read(PLAIN | {heading: LATER})


@each("age at death, survival, distance, rectime, shelflife, durat")
def test_a_looser_word_is_asked_about_beside_a_bare_t(read, heading):
    with pytest.warns(UserWarning, match=f"time='T' or time='{heading}'"):
        read({"T": TIMES, heading: LATER, "status": FLAGS})


@each("T °C, T (K), T [oF], T (mm), T (kV), T (MPa), T (kg), T %, T (deg), T (kelvin)")
def test_a_t_with_another_unit_is_no_time(read, heading):
    with pytest.raises(ValueError, match="plainly a time"):
        read({heading: TIMES, "status": FLAGS})


@each("in days, [h], min")
def test_a_unit_beneath_the_time_is_no_time(read, heading):
    assert read({"Zeit": [heading, *TIMES]}, time="Zeit").time.tolist() == TIMES


@each("T, days")
def test_a_word_for_time_after_a_number_is_no_heading(read, heading):
    with pytest.raises(ValueError, match=r"no column among \['age', 'x'\]"):
        read({"age": TIMES, "x": [heading] * 3})


@each("""left/right, L/R, lower/upper, l/u, lo/hi, low/high, lb/ub, xl/xr, t_lo/t_hi,
    lower bound/upper bound, lower limit/upper limit, left end/right end,
    left endpoint/right endpoint""")
def test_the_ends_of_intervals_are_refused(read, heading):
    lower, upper = heading.split("/")
    with pytest.raises(ValueError, match="ends of intervals"):
        read({lower: EARLIER, upper: TIMES})


@each("policy_limit, PolicyLimit, cap")
def test_a_limit_that_one_time_reaches_is_asked_about(read, heading):
    with pytest.warns(UserWarning, match=f"limit='{heading}'"):
        read({"time": TIMES, heading: [50, 300, 100]})


@each("""entry, entered, enter, entrytime, truncation, ltrunc, t_entry, time of entry,
    days at entry, days on entry, entered in study, left truncation, late entry,
    delayed entry""")
def test_the_entry_is_found(read, heading):
    assert read({heading: EARLIER} | PLAIN).entry.tolist() == EARLIER


@each("""start/stop, tstart/tstop, begin/end, start/tend, start/exit, start/ageexit,
    start/exitage, ageentry/age, entryage/age, age at entry/age""")
def test_the_entry_is_found_beside_its_exit(read, heading):
    entry, time = heading.split("/")
    sample = read({entry: EARLIER, time: TIMES, "event": FLAGS}, time=time)
    assert sample.entry.tolist() == EARLIER


@each("""entrance, started, starttime, from, since, enrolment, enrollment, tl, t0, _t0,
    truncated, TrunTime, deductible, retention, threshold, Eintritt, Eintrittsalter,
    Beginn, entrée, début, entrada, inicio, ingresso, initial age, first age, age_in""")
def test_a_possible_entry_is_asked_about(read, heading):
    with pytest.warns(UserWarning, match=f"entry='{heading}'"):
        read({heading: EARLIER} | PLAIN, time="time")


@each("""event, events, status, failed, failure, fail, dead, died, death, observed,
    delta, is_dead, was observed, has failed, event flag, event indicator,
    event occurred, status code, failed (y/n), failed (yes/no), failed (true/false)""")
def test_flags_of_failure_are_found(read, heading):
    assert read({"time": TIMES, heading: FLAGS}).event.tolist() == [True, False, True]


@each("""censored, right censored, suspended, zensiert, censurado, censurada, censurato,
    censuré""")
def test_flags_of_censoring_are_found(read, heading):
    assert read({"time": TIMES, heading: FLAGS}).event.tolist() == [False, True, False]


@each("cens, censor, censoring, CNSR")
def test_flags_that_are_used_both_ways_are_found_and_asked_about(read, heading):
    with pytest.raises(ValueError, match="could mean either"):
        read({"time": TIMES, heading: FLAGS})


@each("""not failed, no failure, non-failure, un-failed, event-free, OK, lost, still,
    in service, in use, active, intact, alive, living, survived, survival, survives,
    survivor, surviving, working, running, operating, operational, functional, ongoing,
    suspension, withdrawn, removed, passed, unfailed, runout, retained, nicht defekt,
    kein Ausfall, ohne Befund, lebt, lebend, überlebt, intakt, aktiv, läuft, in Betrieb,
    Durchläufer, sans panne, vivant, vivante, actif, en marche, survie, sin fallo,
    sem falha, vivo, viva, activo, ativo, attivo, funciona, funcionando, en servicio,
    suspendido, suspenso, sobrevive, levend""")
def test_one_is_not_taken_for_a_failure_under_a_word_for_survival(read, heading):
    with pytest.raises(ValueError, match="could mean either"):
        read({"time": TIMES, heading: FLAGS}, event=heading)


@each("Zensur, sansür, sensurert, suspensie, цензура, 删失, 刪失, 打ち切り, 절단, C")
def test_flags_under_a_hint_of_censoring_are_asked_about(read, heading):
    with pytest.warns(UserWarning, match="may mark the survivors"):
        read({"time": TIMES, heading: FLAGS}, event=heading)


@each("""mode, cause, reason, outcome, result, fate, condition, defect, fault, ended,
    closed, survivor, survivors, survived, runout, runouts, replaced, repaired,
    returned, removal type, cancelled, churn, churned, Ausfall, Ursache, Ausfallart,
    Ausfallursache, Ausfalldatum, Zustand, Befund, panne, défaillance, état, fallo,
    falla, falha, causa, estado, guasto, esito, end date, stop_dt,
    remark, remarks, comment, comments, note, notes, state""")
def test_words_that_may_be_outcomes_are_asked_about(read, heading):
    with pytest.warns(UserWarning, match=f"event='{heading}'"):
        read({"time": TIMES, heading: PARTS})


@each("""count, counts, frequency, freq, quantity, qty, Anzahl, Häufigkeit, Stückzahl,
    effectif, quantité, cantidad, quantità, quantidade, aantal, antal, unit count,
    number of units, Number in State, count (pcs), count (number), count (num),
    count (no), count (nr), count (n), count of units, count of items""")
def test_the_count_is_found(read, heading):
    assert read(PLAIN | {heading: COUNTS}).n == sum(COUNTS)


@each("""n, number, num, units, items, weight, weights, wt, w, cases, patients, subjects,
    parts, pieces, pcs, failures, deaths, n_events, n_event, n_failed, n_fail, n_censor,
    n suspensions total, returns, multiplicity, Menge, Stück, Ausfälle, nombre, número,
    unidades, frecuencia, fréquence, количество, 数量, 個数, case weight, n_obs,
    number in group, number at risk, qty shipped, quantity sold, Anzahl Pumpen,
    how many""")
def test_a_possible_count_is_asked_about(read, heading):
    with pytest.warns(UserWarning, match=f"count='{heading}'"):
        read(PLAIN | {heading: COUNTS})


@each("""Loss_Count, ClaimCount, CLAIMCNT, cnt_claims, count (people), n_claims,
    claims_num, numclaims, number of pumps, No_of_claims, # pumps, reps""")
def test_an_uneven_count_of_something_is_asked_about(read, heading):
    with pytest.warns(UserWarning, match="how many units"):
        read(PLAIN | {heading: [5, 12, 30]})


@each("discount, account, frequency (Hz), cell count (per/ml), unit no, trunk")
def test_a_heading_that_only_sounds_like_a_count_or_an_entry_is_not(read, heading):
    assert read(PLAIN | {heading: [5, 12, 30]}).n == 3


@each("removals, removal, withdrawals, number of removals, n removals, removals R")
def test_the_removals_are_found(read, heading):
    assert read({"time": LATER, heading: COUNTS}).removals.tolist() == COUNTS


@each("R, Ri, R_i, removed, withdrawn, scheme, suspensions, number censored")
def test_possible_removals_are_asked_about(read, heading):
    with pytest.raises(ValueError, match=f"removals='{heading}'"):
        read({"time": LATER, heading: COUNTS})


def test_no_word_is_added_to_the_reader_without_a_heading_here():
    known = set().union(*(v for v in vars(_names).values() if isinstance(v, set)))
    tried = _names.words(" ".join(HEADINGS), brackets=True)
    assert known - tried == set()
