"""One customer: who delivers how much, from how far, and why."""

from collections.abc import Iterator

import numpy as np

from cfl_excel.interactive.views.data import OWNER_KEYS, Data
from cfl_excel.model.market_shares import won_shares
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.result import Result
from cfl_excel.model.rules.base import ContestedRule
from cfl_excel.model.settings import Firm, Rule
from cfl_excel.model.wording import listed
from cfl_excel.presentation import market
from cfl_excel.presentation.amounts import Amount
from cfl_excel.presentation.numbers import in_full, percent
from cfl_excel.presentation.terms import Terms
from cfl_excel.workbook.files.grid import refusal


def of(result: Result, index: int, year: int) -> Data:
    """The customer at this position in the list."""
    if not 0 <= index < len(result.problem.customers):
        raise refusal("There is no such customer.", "Reload the page.")
    customer = _Customer(result, index, year)
    demand = result.problem.demand_in(year)[index]
    when = "" if result.problem.horizon.trade_is_level else f" in year {year}"
    return {
        "index": index,
        "demand": "" if np.isnan(demand) else f"Demand{when}: {in_full(demand)} units",
        "firms": [*map(customer.row, customer.owners), *customer.unserved()],
        "reasons": list(customer.reasons()),
        "rule": result.problem.choice.explain(),
        "proven": result.outcome.proven,
    }


class _Customer:
    def __init__(self, result: Result, index: int, year: int) -> None:
        self._problem: Problem = result.problem
        self._outcome: Outcome = result.outcome.in_year(result.problem, year)
        self._terms, self._index = Terms(result), index
        others: list[Owner] = [OTHER] if result.problem.owns(OTHER).any() else []
        self.owners: list[Owner] = [*self._terms.firms, *others]
        self._delivered, self._won = (
            {
                owner: float(share[index])
                for owner, share in count(self._problem, self._outcome).items()
            }
            for count in (market.delivered_shares, won_shares)
        )

    def row(self, owner: Owner) -> Data:
        """The owner's share, and the DCs that deliver it, or else the one that comes closest."""
        contender = self._contender(owner)
        dcs = self._delivering(owner) or ([] if contender is None else [contender])
        return {
            "owner": OWNER_KEYS[owner],
            "name": self._terms.name(owner),
            "share": self._delivered[owner],
            "text": percent(self._delivered[owner]),
            "from": listed([self._with_distance(dc) for dc in dcs]) or "no DC can serve it",
        }

    def unserved(self) -> list[Data]:
        """A row for what nobody delivers, if that is anything."""
        rest = 1 - sum(self._delivered.values())
        row = {"owner": "nobody", "name": "Unserved", "share": rest, "text": percent(rest)}
        return [row] if rest >= 0.0005 else []

    def reasons(self) -> Iterator[str]:
        """Why it goes where it does, a sentence each."""
        problem, terms = self._problem, self._terms
        if loyal_to := problem.customers[self._index].loyal_to:
            yield f"It is loyal to {terms.name(loyal_to)}, so no other firm can win it."
        elif all(self._contender(owner) is None for owner in self.owners):
            yield "No open DC is within reach and can serve it at a profit."
        else:
            yield self._contest()
        for firm in terms.firms:
            if self._won[firm] - self._delivered[firm] > 1e-6:
                yield (
                    f"{terms.name(firm)} wins {percent(self._won[firm])} of it but delivers "
                    f"{percent(self._delivered[firm])}, as its capacity earns more elsewhere."
                )

    def _contest(self) -> str:
        winner = max(self.owners, key=lambda owner: self._won[owner])
        dc, name = self._contender(winner), self._terms.name(winner)
        if dc is None or not self._won[winner]:
            return "No firm takes it: the DCs that could serve it are full, or would lose money."
        if self._problem.rule is Rule.FIRST_CLAIM:
            first = "chooses first, and takes it"
            return f"{name} {first if winner is Firm.LEADER else 'takes it, as we left it free'}."
        whose = "another firm" if winner == OTHER else name
        if self._problem.rule is Rule.BEST_OFFER and isinstance(winner, Firm):
            profit = Amount(float(self._problem.links[winner][dc, self._index]), proven=True)
            source = f"{self._problem.dc_names[dc]}, which earns {self._terms.money(profit)} on it"
            return f"{name} makes the best offer, from {source}."
        best = "DC that draws it most" if self._problem.choice.splits_demand else "nearest DC"
        return f"The {best} is {self._with_distance(dc)}, which {whose} runs."

    def _delivering(self, owner: Owner) -> list[int]:
        if not isinstance(owner, Firm):
            return []
        plan = self._outcome.plan(owner)
        return [int(dc) for dc in plan.link_dcs[plan.link_customers == self._index]]

    def _contender(self, owner: Owner) -> int | None:
        """The owner's open DC that draws the customer most; None if none can serve it."""
        problem, rule = self._problem, self._problem.choice
        if isinstance(owner, Firm):
            links = rule.strengths if isinstance(rule, ContestedRule) else problem.links
            is_open, pull = self._outcome.plan(owner).open_dcs(problem, owner), links[owner]
        else:
            assert isinstance(rule, ContestedRule)
            is_open, pull = problem.owns(OTHER), rule.others_strengths()
        pulls = np.where(is_open & np.isfinite(pull[:, self._index]), pull[:, self._index], -np.inf)
        return int(pulls.argmax()) if np.isfinite(pulls).any() else None

    def _with_distance(self, dc: int) -> str:
        problem = self._problem
        distance = np.nan if problem.distances is None else problem.distances[dc, self._index]
        name = problem.dc_names[dc]
        if np.isnan(distance):
            return name
        length = f"{in_full(distance, 0 if distance >= 20 else 1)} {problem.distance_unit}"
        return f"{name} ({length.strip()})"
