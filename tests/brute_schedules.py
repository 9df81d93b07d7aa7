"""The game over years and phases by plain enumeration, under the contested rules.

Like `brute_force`, which gives it each year's deliveries, it uses a Problem's raw fields and none
of the package's code. A schedule is a frozenset of (name, year, closes). Inside, a firm's *moves*
are a frozenset of (DC, year decided): a site is built, and an existing DC is closed. An *ending*
is the moves that the leader and the follower have really made after the last phase.
"""

import itertools
import math
from functools import cache, cached_property

from tests.brute_force import FOLLOWER, LEADER, BruteForce, first_given, subsets

NOTHING = frozenset()


class BruteSchedules:
    def __init__(self, problem, market=None):
        self.problem = problem
        self.settings = s = problem.settings
        self.market = market = market or BruteForce(problem)
        self.years = range(1, (s.years or 1) + 1)
        self.phases = [1, *sorted(phase.year for phase in problem.phases)]
        self.tax = s.tax_rate or 0
        self.build_years = {
            LEADER: s.leader_build_years or 0,
            FOLLOWER: first_given(s.follower_build_years, s.leader_build_years, 0),
        }
        self.beside = s.follower_builds_beside == "yes"
        self.announced = frozenset(
            (market.names.index(name), 1) for name in s.follower_open_sites or ()
        )
        self.tolerance = market.tolerance

        cached = (
            "growth open_by_year shares operating capital_cash profit additions best_replies "
            "endings share_within"
        )
        for method in cached.split():
            setattr(self, method, cache(getattr(self, method)))

    def moves(self, schedule):
        return frozenset((self.market.names.index(name), year) for name, year, _ in schedule)

    def schedule(self, moves):
        market = self.market
        return frozenset((market.names[dc], year, dc not in market.sites) for dc, year in moves)

    # Limits

    def sites_of(self, moves):
        return [dc for dc, _ in moves if dc in self.market.sites]

    def places_of(self, moves):
        return {self.market.place(site) for site in self.sites_of(moves)}

    def released(self, firm, year):
        """The money that the firm has been given by that year."""
        column = "leader_budget" if firm == LEADER else "follower_budget"
        later = [getattr(phase, column) or 0 for phase in self.problem.phases if phase.year <= year]
        return first_given(getattr(self.settings, column), math.inf) + sum(later)

    def fits(self, firm, sites, year):
        """Whether the firm may have decided on all these sites by that year."""
        s, market = self.settings, self.market
        most = s.leader_max_new_sites if firm == LEADER else s.follower_max_new_sites
        spent = sum(market.cost(firm, site) for site in sites)
        return (
            len(sites) <= first_given(most, math.inf)
            and len(set(map(market.place, sites))) == len(sites)
            and spent <= self.released(firm, year) * (1 + 1e-9)
        )

    def years_to_decide(self, dc):
        """The years in which the leader may build this site or close this DC. None is never."""
        decision = self.market.dcs[dc].decision
        if dc not in self.market.sites:
            return {"closed": [1], "may close": [None, *self.phases]}.get(decision, [None])
        if self.market.cost(LEADER, dc) is None:
            return [None]
        return {"open": [1], "closed": [None]}.get(decision, [None, *self.phases])

    def schedules(self):
        """Every schedule that is allowed as listed. It may yet lose a site or break the promise."""
        dcs = (*self.market.sites, *self.market.existing[LEADER])
        allowed = []
        for years in itertools.product(*map(self.years_to_decide, dcs)):
            moves = [(dc, year) for dc, year in zip(dcs, years, strict=True) if year]
            if all(
                self.fits(LEADER, self.sites_of(m for m in moves if m[1] <= phase), phase)
                for phase in self.phases
            ):
                allowed.append(self.schedule(moves))
        return allowed

    # Cash

    def growth(self, year):
        """Each customer's demand in that year, as a multiple of year 1's."""
        rates = [
            first_given(customer.growth, self.settings.demand_growth, 0)
            for customer in self.problem.customers
        ]
        return tuple((1 + rate) ** (year - 1) for rate in rates)

    def open_by_year(self, firm, moves):
        """The firm's open DCs in each year. A move opens what was not open, or the reverse."""
        today = set(self.market.existing[firm])
        return [
            tuple(sorted(today ^ {dc for dc, s in moves if s + self.build_years[firm] <= year}))
            for year in self.years
        ]

    def shares(self, firm, dcs, rival_dcs):
        return self.market.shares(firm, dcs, rival_dcs, self.market.customers)

    def operating(self, firm, dcs, rival_dcs, year, split):
        """A year's deliveries less its running costs."""
        shares = self.shares(firm, dcs, rival_dcs)
        split = split or self.settings.split_deliveries != "no"
        deliveries = self.market.revenue(firm, shares, split, self.growth(year))
        return deliveries - self.market.running_cost(firm, dcs)

    def capital_cash(self, firm, moves):
        """At times 0 to T: setup and closing costs, the tax that writing off saves, and returns."""
        market, last = self.market, self.years[-1]
        cash = [0.0] * (last + 1)
        for dc, decided in moves:
            effective = decided + self.build_years[firm]
            if dc not in market.sites:
                cash[effective - 1] -= (1 - self.tax) * (market.dcs[dc].closing_cost or 0)
                continue
            cost = market.paid(firm, dc)
            cash[decided - 1] -= cost
            life = self.settings.asset_life or last - effective + 1
            written_off = range(effective, last + 1)[:life]
            for year in written_off:
                cash[year] += self.tax * cost / life
            cash[last] += cost * (life - len(written_off)) / life
        if firm == LEADER and self.settings.asset_life:
            for dc in set(market.existing[LEADER]) - {dc for dc, _ in moves}:
                cash[last] += (1 - self.tax) * max(0, -(market.dcs[dc].closing_cost or 0))
        return cash

    def cash_of(self, firm, moves, rival_moves):
        """The firm's cash at times 0 to T. With None for its moves, the rival is gone."""
        alone = rival_moves is None
        rival = FOLLOWER if firm == LEADER else LEADER
        own_dcs = self.open_by_year(firm, moves)
        rival_dcs = [()] * len(self.years) if alone else self.open_by_year(rival, rival_moves)
        cash = list(self.capital_cash(firm, moves))
        for year, dcs, rivals in zip(self.years, own_dcs, rival_dcs, strict=True):
            cash[year] += (1 - self.tax) * self.operating(firm, dcs, rivals, year, alone)
        return cash

    def profit(self, firm, moves, rival_moves):
        rate = self.settings.discount_rate or 0
        cash = self.cash_of(firm, moves, rival_moves)
        return sum(c / (1 + rate) ** time for time, c in enumerate(cash)) / self.market.annuity

    # The game

    def additions(self, theirs, barred_places, year):
        """The follower's moves after each choice that it has in this phase."""
        market = self.market
        free = [
            site
            for site in market.sites
            if market.cost(FOLLOWER, site) is not None and market.place(site) not in barred_places
        ]
        return [
            theirs | {(site, year) for site in new}
            for new in subsets(free)
            if not new or self.fits(FOLLOWER, [*self.sites_of(theirs), *new], year)
        ]

    def replies(self, ours, theirs, year):
        return self.additions(theirs, frozenset(() if self.beside else self.places_of(ours)), year)

    def best_replies(self, ours, theirs, year):
        """The replies that earn the follower most, if nobody ever builds again."""
        replies = self.replies(ours, theirs, year)
        if len(replies) == 1:
            return replies
        profits = [self.profit(FOLLOWER, reply, ours) for reply in replies]
        enough = max(profits) - self.tolerance
        return [reply for reply, profit in zip(replies, profits, strict=True) if profit >= enough]

    def not_lost(self, moves, theirs):
        """Those of the leader's moves that it can carry out after the follower's."""
        taken = () if self.beside else self.places_of(theirs)
        market = self.market
        return frozenset(
            (dc, year)
            for dc, year in moves
            if dc not in market.sites or market.place(dc) not in taken
        )

    def endings(self, schedule):
        """How the game can end, over all the follower's ties."""
        listed = self.moves(schedule)
        assert all(year in self.phases for _, year in listed), "a step outside the phases"
        states = [(NOTHING, self.announced)]
        for phase in self.phases:
            due = [(dc, year) for dc, year in listed if year == phase]
            states = [(ours | self.not_lost(due, theirs), theirs) for ours, theirs in states]
            states = [
                (ours, reply)
                for ours, theirs in states
                for reply in self.best_replies(ours, theirs, phase)
            ]
        return states

    def value(self, schedule):
        """The leader's profit in this case, whether the schedule is allowed or not."""
        return min(self.profit(LEADER, *ending) for ending in self.endings(schedule))

    def worst_endings(self, schedule):
        worst = self.value(schedule) + self.tolerance
        return [end for end in self.endings(schedule) if self.profit(LEADER, *end) <= worst]

    def follower_profits(self, schedule):
        """The follower's profit in each of the endings that tie as the worst for the leader."""
        return [
            self.profit(FOLLOWER, theirs, ours) for ours, theirs in self.worst_endings(schedule)
        ]

    def cash_flows(self, schedule):
        """The leader's cash in each of the worst endings, which may differ year by year."""
        return [self.cash_of(LEADER, *ending) for ending in self.worst_endings(schedule)]

    def cash(self, schedule):
        """The leader's own cash at times 0 to T, in the first of the worst endings."""
        return self.cash_flows(schedule)[0]

    def gain(self, schedule):
        return self.value(schedule) - self.value(NOTHING)

    def npv(self, schedule):
        return self.market.annuity * self.gain(schedule)

    def against(self, schedule, follower_schedule):
        """Both profits if the follower does exactly that. Sites that it takes first are lost."""
        theirs, ours = self.moves(follower_schedule), NOTHING
        for move in self.moves(schedule):
            earlier = [m for m in theirs if m[1] < move[1] or m in self.announced]
            ours |= self.not_lost([move], earlier)
        return self.profit(LEADER, ours, theirs), self.profit(FOLLOWER, theirs, ours)

    def today(self):
        """Both profits if nobody builds, not even what is announced."""
        return self.against(NOTHING, NOTHING)

    def floor(self, schedule):
        assert self.phases == [1], "there is no floor with phases"
        ours = self.not_lost(self.moves(schedule), self.announced)
        replies = self.replies(ours, self.announced, 1)
        return min(self.profit(LEADER, ours, reply) for reply in replies)

    def no_follower(self):
        return max(self.profit(LEADER, self.moves(s), None) for s in self.schedules())

    # The promise

    def share_within(self, dcs):
        """The share of year 1's demand that lies within `Service distance` of one of the DCs."""
        market, reach = self.market, self.settings.service_distance * (1 + 1e-9)
        near = [c for c in market.customers if any(market.distance(d, c) <= reach for d in dcs)]
        return sum(map(market.demand, near)) / sum(map(market.demand, market.customers))

    def service_share(self, schedule):
        """At the end, and the lowest over the follower's ties."""
        networks = [self.open_by_year(LEADER, ours)[-1] for ours, _ in self.endings(schedule)]
        return min(map(self.share_within, networks))

    def keeps_promise(self, schedule):
        """In this case alone."""
        level = self.settings.service_level
        return level is None or self.service_share(schedule) >= level - 1e-9

    def optimum(self):
        """The best profit in this case alone. None where no schedule keeps the promise."""
        return max(map(self.value, filter(self.keeps_promise, self.schedules())), default=None)

    # Scenarios and futures

    def in_scenario(self, scenario):
        market = self.market.in_scenario(scenario)
        return BruteSchedules(market.problem, market)

    @cached_property
    def futures(self):
        """The (likelihood, brute force) of each future. The base case comes last, if it is one."""
        return [
            (likelihood, self if market is self.market else BruteSchedules(market.problem, market))
            for likelihood, market in self.market.futures
        ]

    @cached_property
    def planned_for(self):
        if self.settings.plan_for in (None, "base case"):
            return [self]
        return [future for _, future in self.futures]

    @cached_property
    def future_optima(self):
        return [future.optimum() for _, future in self.futures]

    def keeps_promise_in_all(self, schedule):
        """In every future that is planned for."""
        return all(case.keeps_promise(schedule) for case in self.planned_for)

    def objective(self, schedule):
        """The value that `Plan for` names, whether the schedule keeps the promise or not."""
        profits = [case.value(schedule) for case in self.planned_for]
        if self.settings.plan_for == "average":
            return sum(p * weight for p, (weight, _) in zip(profits, self.futures, strict=True))
        if self.settings.plan_for == "least regret":
            return min(p - best for p, best in zip(profits, self.future_optima, strict=True))
        return min(profits)

    def best_objective(self):
        """None where no schedule keeps the promise."""
        allowed = filter(self.keeps_promise_in_all, self.schedules())
        return max(map(self.objective, allowed), default=None)
