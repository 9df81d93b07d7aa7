"""One sentence on where a plan's volume comes from."""

import numpy as np

from cfl_excel.interactive.ready_market import Score
from cfl_excel.model.arrays import Bools, Floats
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER
from cfl_excel.model.settings import Firm
from cfl_excel.model.wording import listed
from cfl_excel.presentation import market
from cfl_excel.presentation.numbers import in_full
from cfl_excel.presentation.terms import counted

_OWN = "our own DCs"
_UNSERVED = "demand that was unserved"


def volume_sentence(score: Score, reference: Score, year: int) -> str:
    """Who loses what the added DCs deliver, or who takes over from DCs that are only dropped.

    It is against the reference plan, or against doing nothing if that has the same DCs. All demand
    has exactly one holder under either plan, so the parts add up to the whole.
    """
    problem = score.result.problem
    now, before = (each.result.outcome.in_year(problem, year) for each in (score, reference))
    if (_open(problem, now) == _open(problem, before)).all():
        before = score.do_nothing.in_year(problem, year)
    added = _open(problem, now) & ~_open(problem, before)
    dropped = _open(problem, before) & ~_open(problem, now)
    against = "the recommended plan" if before.leader.schedule else "doing nothing"
    if not (added | dropped).any():
        return ""
    total, parts = _taken(problem, added, now, before)
    if added.any() and parts[_OWN] < total + 0.5:
        said = f"{_subject(problem, added, 'take')} {_volume(problem, total)}"
        return f"Against {against}, {said}{_details(parts, 'from', 'gains')}."
    # Where more is dropped than is added, only the network as a whole can be said to lose it.
    total, parts = _taken(problem, _open(problem, before) if added.any() else dropped, before, now)
    if added.any():
        said = f"our DCs together give up {_volume(problem, total - parts.pop(_OWN))}"
    else:
        said = f"{_subject(problem, dropped, 'give')} up {_volume(problem, total)}"
    parts["nobody"] = parts.pop(_UNSERVED)
    return f"Against {against}, {said}{_details(parts, 'to', 'loses')}."


def _open(problem: Problem, outcome: Outcome) -> Bools:
    return outcome.leader.open_dcs(problem, Firm.LEADER)


def _weights(problem: Problem, year: int) -> Floats:
    """Each customer's demand, or 1 where none is known."""
    demand = problem.demand_in(year)
    return np.ones(len(demand)) if np.isnan(demand).all() else np.nan_to_num(demand)


def _taken(
    problem: Problem, dcs: Bools, having: Outcome, lacking: Outcome
) -> tuple[float, dict[str, float]]:
    """What these DCs deliver, and how much more each other holder has without them."""
    weights, plan = _weights(problem, having.year), having.leader
    theirs = dcs[plan.link_dcs]
    shares = np.bincount(plan.link_customers[theirs], plan.link_shares[theirs], len(weights))
    # Under `first claim` several DCs may serve a customer in full, and it still counts once.
    total = float(np.minimum(shares, 1.0) @ weights)
    with_them, without = (market.delivered_shares(problem, each) for each in (having, lacking))
    more = {owner: float((without[owner] - with_them[owner]) @ weights) for owner in without}
    return total, {
        problem.settings.follower_name: more[Firm.FOLLOWER],
        "other firms": more[OTHER],
        _OWN: more[Firm.LEADER] + total,
        _UNSERVED: -sum(more.values()),
    }


def _subject(problem: Problem, dcs: Bools, verb: str) -> str:
    names = [problem.dc_names[row] for row in np.flatnonzero(dcs)]
    subject = listed(names) if len(names) <= 3 else counted(len(names), "DC")
    return f"{subject} {verb}{'s' if len(names) == 1 else ''}"


def _volume(problem: Problem, total: float) -> str:
    noun = "customer" if np.isnan(problem.demand).all() else "unit"
    return counted(round(total), noun)


def _details(parts: dict[str, float], preposition: str, opposite_verb: str) -> str:
    """': 5 from A and 3 from B, while C gains 1'. A part that goes the other way comes last."""
    by_size = sorted(parts.items(), key=lambda part: -part[1])
    usual = [f"{in_full(size, 0)} {preposition} {who}" for who, size in by_size if size >= 0.5]
    opposite = [_opposite(who, -size, opposite_verb) for who, size in by_size if size <= -0.5]
    said = f": {listed(usual)}" if usual else ""
    return f"{said}, while {listed(opposite)}" if opposite else said


def _opposite(who: str, size: float, verb: str) -> str:
    if who in (_UNSERVED, "nobody"):
        return f"unserved demand {'rises' if who == _UNSERVED else 'falls'} by {in_full(size, 0)}"
    is_plural = who in ("other firms", _OWN)
    return f"{who} {verb.removesuffix('s') if is_plural else verb} {in_full(size, 0)}"
