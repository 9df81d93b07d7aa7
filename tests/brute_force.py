"""The game by plain enumeration. It uses a Problem's raw fields and none of the package's code."""

import itertools
import math
from functools import cache

LEADER, FOLLOWER = "Leader", "Follower"


def subsets(items, most=math.inf):
    items = list(items)
    sizes = range(int(min(len(items), most)) + 1)
    return itertools.chain.from_iterable(itertools.combinations(items, size) for size in sizes)


class BruteForce:
    def __init__(self, problem):
        self.problem = problem
        self.settings = settings = problem.settings
        self.sites = range(len(problem.sites))
        self.customers = range(len(problem.customers))
        self.names = [dc.name for dc in (*problem.sites, *problem.existing)]
        default = "first claim" if problem.profit_sheets else "nearest"
        self.rule = str(settings.customer_choice or default)
        per_customer = settings.dcs_per_customer or ("all" if self.rule == "first claim" else 1)
        self.per_customer = math.inf if per_customer == "all" else per_customer
        self.existing = {
            firm: tuple(
                len(self.sites) + i for i, dc in enumerate(problem.existing) if dc.owner == firm
            )
            for firm in (LEADER, FOLLOWER)
        }
        self.links = self.filtered({firm: self.cells(firm) for firm in (LEADER, FOLLOWER)})
        self.revenue = cache(self.revenue)

    def distance(self, dc, customer):
        if self.problem.distance_sheet is not None:
            return self.problem.distance_sheet[dc][customer]
        geography = self.problem.geography
        here, there = geography.dcs[dc], geography.customers[customer]
        if not geography.on_globe:
            return round(math.dist(here, there), 10)
        a, b = (
            (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
            for lon, lat in (map(math.radians, here), map(math.radians, there))
        )
        return 2 * 6371 * math.asin(math.dist(a, b) / 2)

    def cells(self, firm):
        pairs = itertools.product((*self.sites, *self.existing[firm]), self.customers)
        if self.problem.profit_sheets:
            sheet = self.problem.profit_sheets[firm].tolist()
            return {(dc, c): sheet[dc][c] for dc, c in pairs if not math.isnan(sheet[dc][c])}
        s = self.settings
        margin, transport = s.leader_margin, s.leader_transport_cost
        if firm == FOLLOWER:
            margin = margin if s.follower_margin is None else s.follower_margin
            transport = (
                transport if s.follower_transport_cost is None else s.follower_transport_cost
            )
        return {
            (dc, c): self.problem.customers[c].demand * (margin - transport * self.distance(dc, c))
            for dc, c in pairs
        }

    def filtered(self, cells):
        threshold, longest = self.settings.minimum_link_profit, self.settings.max_delivery_distance
        if threshold == "auto":
            threshold = max(
                min(profit for (other, _), profit in sheet.items() if other == dc)
                for sheet in cells.values()
                for dc, _ in sheet
            )
        return {
            firm: {
                (dc, c): profit
                for (dc, c), profit in sheet.items()
                if self.problem.customers[c].loyal_to in (None, firm)
                and (longest is None or self.distance(dc, c) <= longest)
                and (threshold is None or profit >= threshold - 1e-7)
                and (self.rule == "first claim" or profit > 1e-7)
            }
            for firm, sheet in cells.items()
        }

    def cost(self, firm, site):
        site = self.problem.sites[site]
        return site.leader_cost if firm == LEADER else site.follower_cost

    def plans(self, firm, taken=()):
        s = self.settings
        budget = s.leader_budget if firm == LEADER else s.follower_budget
        most = s.leader_max_new_sites if firm == LEADER else s.follower_max_new_sites
        allowed = [i for i in self.sites if i not in taken and self.cost(firm, i) is not None]
        for plan in subsets(allowed, math.inf if most is None else most):
            decided = firm == FOLLOWER or all(
                site.decision != ("closed" if i in plan else "open")
                for i, site in enumerate(self.problem.sites)
            )
            if decided and (budget is None or sum(self.cost(firm, i) for i in plan) <= budget):
                yield plan

    def capacity(self, dc):
        limit = (*self.problem.sites, *self.problem.existing)[dc].max_customers
        if limit is None and dc not in self.sites:
            return self.settings.customers_per_existing_dc
        return limit

    def supplier_sets(self, firm, plan, customer):
        linked = [dc for dc in (*plan, *self.existing[firm]) if (dc, customer) in self.links[firm]]
        if self.rule != "first claim":
            return subsets(linked, self.per_customer)
        old = subsets([dc for dc in linked if dc not in plan], self.per_customer)
        new = list(subsets([dc for dc in linked if dc in plan], self.per_customer))
        return [(), *(a + b for a in old if a for b in new)]

    def revenue(self, firm, plan, customers):
        """Customer by customer, keeping the best total for each state of the limited DCs' loads."""
        limits = {dc: self.capacity(dc) for dc in (*plan, *self.existing[firm])}
        limits = {dc: limit for dc, limit in limits.items() if limit is not None}
        best = {tuple(limits.values()): 0.0}
        for customer in customers:
            after = {}
            for suppliers in self.supplier_sets(firm, plan, customer):
                earned = sum(self.links[firm][dc, customer] for dc in suppliers)
                for room, total in best.items():
                    left = tuple(r - (dc in suppliers) for dc, r in zip(limits, room, strict=True))
                    if min(left, default=0) >= 0 and total + earned > after.get(left, -math.inf):
                        after[left] = total + earned
            best = after
        return max(best.values())

    def profit(self, firm, plan, customers):
        return self.revenue(firm, plan, tuple(customers)) - sum(self.cost(firm, i) for i in plan)

    def offer(self, firm, plan, customer):
        dcs = [dc for dc in (*plan, *self.existing[firm]) if (dc, customer) in self.links[firm]]
        if self.rule == "nearest":
            return max((-self.distance(dc, customer) for dc in dcs), default=-math.inf)
        return max((self.links[firm][dc, customer] for dc in dcs), default=-math.inf)

    def profits(self, plan, reply, claimed=()):
        """Both profits. Under `first claim` the follower's depends on what the leader `claimed`."""
        if self.rule == "first claim":
            ours, theirs = self.customers, [c for c in self.customers if c not in claimed]
        else:
            theirs = [
                c
                for c in self.customers
                if self.offer(FOLLOWER, reply, c) > self.offer(LEADER, plan, c) + 1e-7
            ]
            ours = [c for c in self.customers if c not in theirs]
        return self.profit(LEADER, plan, ours), self.profit(FOLLOWER, reply, theirs)

    def after_reply(self, plan, claimed=()):
        outcomes = [self.profits(plan, reply, claimed) for reply in self.plans(FOLLOWER, plan)]
        best = max(theirs for _, theirs in outcomes)
        return min(ours for ours, theirs in outcomes if theirs >= best - 1e-6), best

    def optimum(self):
        if self.rule == "first claim":
            return self.no_follower()
        return max(self.after_reply(plan)[0] for plan in self.plans(LEADER))

    def unopposed(self):
        return max(self.profits(plan, ())[0] for plan in self.plans(LEADER))

    def no_follower(self):
        return max(self.profit(LEADER, plan, self.customers) for plan in self.plans(LEADER))

    def plan_of(self, firm_plan):
        return tuple(sorted(self.names.index(name) for name in firm_plan.sites))

    def expected(self, outcome):
        """Both profits when the follower replies to the outcome's leader as well as it can."""
        claimed = set(outcome.leader.link_customers.tolist())
        return self.after_reply(self.plan_of(outcome.leader), claimed)
