"""What a heading means.

A heading *is* something when it plainly says so, and is then used unaided. When it
only *may be*, the user is asked. No list of words can be complete, so a new doubt is
better raised from the data, as in ``_doubts`` and ``_limits``.

Words are written here without their accents. Each is held by a heading in
``tests/reading/test_reading_headings.py``.
"""

import re
import unicodedata
from typing import Any


def fold(name: Any) -> str:
    """A name without its letter case, odd spacing or typographic variants."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def words(name: Any, brackets: bool = False) -> set[str]:
    """The words of a name, leaving out those in brackets unless asked."""
    text = str(name) if brackets else re.sub(r"[(\[][^(\[)\]]*[)\]]", " ", str(name))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return set(re.findall(r"[^\W\d_]+", fold(bare)))


def _camel_case_words(name: Any) -> set[str]:
    """The words of a name such as survivalTime."""
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)))


def _has(name: Any, vocabulary: set[str]) -> bool:
    return bool((words(name) | _camel_case_words(name)) & vocabulary)


def _made_of(name: Any, core: set[str], beside: set[str]) -> bool:
    """Whether it has a word of `core`, and any others are from `beside`."""
    readings = words(name), _camel_case_words(name)
    return any(found & core and found <= core | beside for found in readings)


# Times

_TIME = words("time times duration durations lifetime lifetimes life futime ttf")
_UNITS = words("seconds minutes hours hrs days weeks months years cycles")
_SHORT_UNITS = words("h s d min")
_BESIDE_TIME = _SHORT_UNITS | words(
    "survival surv failure event observed follow up followup to in of"
)
_EXIT = words("exit stop end tstop tend ageexit exitage")
_OTHER_TIME = words(
    "km kilometres kilometers miles mileage odometer revolutions tenure nf "
    "zeit dauer lebensdauer laufzeit stunden betriebsstunden tage zyklen "
    "temps duree heures jours tiempo duracion horas dias tempo durata tijd"
)
#: T is also a temperature, a thickness or a torque.
_NOT_TIME = (
    r"[°º℃℉%\ufffd]|deg|kelvin|celsius|[(\[] ?(o?[ckf]|[mcµn]m|k?v|mpa|kg) ?[)\]]"
)
_BOUND = words("left right lower upper l r u lo hi low high lb ub xl xr")
_BESIDE_BOUND = _TIME | _UNITS | words("t bound limit end endpoint")


def is_time(name: Any) -> bool:
    if re.match(r"\W*(ca\.? )?[\d.,]+ ?[^\W\d]|\d.*\d:\d", str(name)):  # "3 days"
        return False
    if words(name) == {"t"} and re.search(_NOT_TIME, str(name), re.IGNORECASE):
        return False
    return _made_of(name, _TIME | _UNITS | {"t"}, _BESIDE_TIME)


def mentions_time(name: Any) -> bool:
    return is_time(name) or bool(words(name) & _TIME)


def says_time(name: Any) -> bool:
    """True for "time" or "lifetime", which leave less doubt than "T" or "years"."""
    return _has(name, _TIME)


def may_be_time(name: Any, instead_of: str) -> bool:
    """Whether a column could be the time, `instead_of` the one that seems to be."""
    if _made_of(name, _OTHER_TIME | _EXIT, _BESIDE_TIME | _UNITS | {"age", "at"}):
        return True
    if says_time(instead_of):  # beside "time", "diagtime" is a covariate
        return False
    aged = _has(name, {"age"}) and _has(name, _EVENT)
    loosely = _has(name, _UNITS | _OTHER_TIME | {"survival", "distance"})
    return aged or loosely or bool(re.search("time|life|^dur", fold(name)))


def is_unit(cell: Any) -> bool:
    """True for a unit of time, such as "h" or "(in days)"."""
    found = words(cell, brackets=True)
    if not found or re.search(r"\d", str(cell)):
        return False
    return found <= _UNITS | _SHORT_UNITS | {"t", "in"}


def is_bound(name: Any) -> bool:
    """Whether it names one end of the interval in which a unit failed."""
    return _made_of(name, _BOUND, _BESIDE_BOUND)


def may_be_limit(name: Any) -> bool:
    return "limit" in fold(name) or _has(name, {"cap"})


# Entries

_ENTRY = words("entry entered enter ageentry entryage entrytime truncation ltrunc")
_START = words("start tstart begin")
_BESIDE_ENTRY = _UNITS | words("t time age at of on in left late delayed study")
_OTHER_ENTRY = words(
    "entrance started starttime from since enrolment enrollment tl "
    "deductible retention threshold "
    "eintritt eintrittsalter beginn entree debut entrada inicio ingresso"
)
_AT_FIRST = words("initial first in")


def is_exit(name: Any) -> bool:
    return _has(name, _EXIT)


def shares_a_clock(name: Any, time: str) -> bool:
    """True for "hours at purchase" beside "hours"."""
    return bool(words(name) & words(time) & (_TIME | _UNITS | _OTHER_TIME))


def is_entry(name: Any, time: str = "") -> bool:
    """Whether it plainly names the entry, on the same clock as the column `time`."""
    leaves = is_exit(time)
    if not _made_of(name, _ENTRY | _START if leaves else _ENTRY, _BESIDE_ENTRY):
        return False
    units = [words(n, brackets=True) & _UNITS for n in (name, time)]
    if all(units) and units[0] != units[1]:
        return False
    # Age at entry, beside a time of follow-up, is a covariate.
    return not time or leaves or "age" not in fold(name) or "age" in fold(time)


def may_be_entry(name: Any) -> bool:
    if mentions_truncation(name) or fold(name) in ("t0", "_t0"):
        return True
    at_first = _has(name, _AT_FIRST) and _has(name, _TIME | {"age"})
    return at_first or _has(name, _ENTRY | _START | _OTHER_ENTRY)


def mentions_truncation(name: Any) -> bool:
    return bool(re.search("trun(?!k)", fold(name)))


# Flags

_EVENT = words("event events status failed failure fail dead died death observed delta")
_CENSORED = words("censored suspended zensiert censurado censurada censurato censure")
#: Published data sets use these for 1 = censored and for 1 = failed alike.
_EITHER_WAY = words("cens censor censoring cnsr")
_BESIDE_FLAG = words("is was has right flag indicator occurred code")
#: Under a heading with one of these, 1 may well mark a survivor.
_SURVIVING = words(
    "not no non un free ok lost still service use active intact alive living survived "
    "survival survives survivor surviving working running operating operational "
    "functional ongoing suspension withdrawn removed passed unfailed runout retained "
    "nicht kein ohne lebt lebend uberlebt intakt aktiv lauft betrieb durchlaufer "
    "sans vivant vivante actif marche survie sin sem vivo viva activo ativo attivo "
    "funciona funcionando servicio suspendido suspenso sobrevive levend"
)
_OUTCOME = words(
    "mode cause reason outcome result fate condition defect fault ended closed "
    "survivor survivors survived runout runouts "
    "replaced repaired returned removal cancelled churn churned ausfall ursache "
    "ausfallart ausfallursache ausfalldatum zustand befund panne defaillance etat "
    "fallo falla falha causa estado guasto esito"
)
_REMARK = words("remark remarks comment comments note notes state")
_USUAL_LEGEND = r"1\s*[=:]\s*(yes|true|y)\b|0\s*[=:]\s*(no|false|n)\b"
_YES_OR_NO = words("y n yes no true false")


def is_flags(name: Any) -> bool:
    return _made_of(name, _EVENT | _CENSORED | _EITHER_WAY, _BESIDE_FLAG)


def may_be_outcome(name: Any) -> bool:
    ending = is_exit(name) and _has(name, {"date", "dt"})
    return ending or _has(name, _OUTCOME | _EVENT) or hints_at_censoring(name)


def is_remark(name: Any) -> bool:
    return _has(name, _REMARK)


def hints_at_censoring(name: Any) -> bool:
    stems = r"(?<!li)(?<!un)[cz]en[sz](?!us)|suspen|s[ae]ns[uü]r|цензур|删失|刪失|打ち?切|절단|^c$"
    return bool(re.search(stems, fold(name)))


def yes_means_failed(name: Any) -> bool | None:
    """What 1, true or yes says in a column of this name; None if it is in doubt."""
    name = re.sub(_USUAL_LEGEND, "", str(name), flags=re.IGNORECASE)
    remark = words(name, brackets=True) - words(name)
    if remark - _YES_OR_NO:
        return None
    if re.search(r"=|\d\s*:|:\s*\d", name):  # some other legend
        return None
    if _made_of(name, _CENSORED, _BESIDE_FLAG):
        return False
    return None if _has(name, _CENSORED | _EITHER_WAY | _SURVIVING) else True


# Counts and removals

_HOW_MANY = words("number num no nr of n units items")
_COUNT = words(
    "count counts frequency freq quantity qty anzahl haufigkeit stuckzahl effectif "
    "quantite cantidad quantita quantidade aantal antal"
)
_COUNTED = words(
    "n number num units items weight weights wt w cases patients subjects parts "
    "pieces pcs failures deaths events event failed fail censor suspensions returns "
    "multiplicity menge stuck ausfalle nombre numero unidades frecuencia frequence "
    "количество 数量 個数"
)
_BESIDE_COUNTED = _HOW_MANY | words("case total obs in group at risk")
_SURELY_OF_UNITS = words("qty quantity anzahl many")
_REMOVALS = words("removals removal withdrawals")
_OTHER_REMOVALS = _CENSORED | words("r ri removed withdrawn scheme suspensions")


def _is_measured(name: Any) -> bool:
    """True for a name with a unit of measure, such as "frequency (Hz)"."""
    return bool(words(name, brackets=True) - words(name) - _HOW_MANY - {"pcs"})


def is_count(name: Any) -> bool:
    if _is_measured(name):
        return False
    phrase = words(name) in (words("number of units"), words("number in state"))
    return phrase or _made_of(name, _COUNT, _HOW_MANY | {"unit"})


def may_be_count(name: Any) -> bool:
    likely = _made_of(name, _COUNT | _CENSORED | _COUNTED, _BESIDE_COUNTED)
    return _has(name, _SURELY_OF_UNITS) or (likely and not _is_measured(name))


def says_count(name: Any) -> bool:
    """True for "claim count" and CLAIMCNT, but not for "discount" or "account"."""
    ending = re.search(r"((?<!dis)(?<!ac)count|cnt)s?$", fold(name))
    is_rate = re.search("hz|/", fold(name))
    return bool(ending or _has(name, _COUNT | {"cnt"})) and not is_rate


def counts_something(name: Any) -> bool:
    """True for "number of pumps", but also for "number of children"."""
    start = re.match(r"#(?!\d)|(number|no\.?)[ _]?of|num(?!ber)", fold(name))
    return bool(start) or says_count(name) or _has(name, {"n", "num", "reps"})


def is_removals(name: Any) -> bool:
    return _made_of(name, _REMOVALS, words("number of n r"))


def may_be_removals(name: Any) -> bool:
    return not is_flags(name) and _made_of(name, _OTHER_REMOVALS, _HOW_MANY | {"i"})
