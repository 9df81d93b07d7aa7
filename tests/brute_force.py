"""The game by plain enumeration. It uses a Problem's raw fields and none of the package's code.

A DC is its position among the sites and then the existing DCs. A reply is a sorted tuple of sites.
A leader's plan is a sorted tuple of its new sites and of the `may close` DCs that it keeps. Where
a method takes `closed`, exactly those of the leader's DCs close, whatever `Decision` says.

Years that differ, phases, announced sites and the promise are in `brute_schedules`.
"""

import itertools
import math
from dataclasses import replace
from functools import cache, cached_property
from types import SimpleNamespace

from tests.brute_deliveries import by_count, by_volume

LEADER, FOLLOWER, OTHER = "Leader", "Follower", "Other"
RAW_FIELDS = (
    "settings sites existing customers profit_sheets distance_sheet geography scenarios phases"
)
CALIBRATING = ("halving_distance", "distance_exponent", "leader_share_today")
NOBODY = -math.inf


def subsets(items, most=math.inf):
    items = list(items)
    sizes = range(int(min(len(items), most)) + 1)
    return itertools.chain.from_iterable(itertools.combinations(items, size) for size in sizes)


def first_given(*values):
    return next(value for value in values if value is not None)


def share_of_pull(own, *rivals):
    """Pulls are given as logarithms, so that none underflows."""
    if own == NOBODY:
        return 0.0
    top = max(own, *rivals)
    return math.exp(own - top) / sum(math.exp(pull - top) for pull in (own, *rivals))


class BruteForce:
    def __init__(self, problem):
        self.problem = problem
        self.settings = settings = problem.settings
        self.dcs = (*problem.sites, *problem.existing)
        self.names = [dc.name for dc in self.dcs]
        self.sites = range(len(problem.sites))
        self.customers = range(len(problem.customers))
        self.existing = {
            firm: tuple(i for i, dc in enumerate(self.dcs) if getattr(dc, "owner", None) == firm)
            for firm in (LEADER, FOLLOWER, OTHER)
        }
        self.may_close = [i for i in self.existing[LEADER] if self.dcs[i].decision == "may close"]

        default = "first claim" if problem.profit_sheets else "nearest"
        self.rule = str(settings.customer_choice or default)
        per_customer = settings.dcs_per_customer or ("all" if self.rule == "first claim" else 1)
        self.per_customer = math.inf if per_customer == "all" else per_customer
        self.has_capacity = any(dc.capacity is not None for dc in self.dcs)
        default = "winning DCs" if self.has_capacity else "any DC"
        self.any_dc = (settings.deliver_from or default) == "any DC"
        self.demand_factor = 1 if settings.demand_factor is None else settings.demand_factor
        rate, years = settings.discount_rate or 0, settings.years
        self.annuity = sum((1 + rate) ** -t for t in range(1, years + 1)) if years else 1

        for method in ("distance", "offer", "best_offers", "revenue", "best_replies"):
            setattr(self, method, cache(getattr(self, method)))
        self.links = self.filtered({firm: self.cells(firm) for firm in (LEADER, FOLLOWER)})
        profits = [profit for sheet in self.links.values() for profit in sheet.values()]
        self.tolerance = 1e-9 * max([1e-3, *profits])
        self.links[OTHER] = {
            (dc, c): None
            for dc, c in itertools.product(self.existing[OTHER], self.customers)
            if self.may_reach(OTHER, dc, c)
        }

    # Links

    def distance(self, dc, customer):
        """Infinite where the route is barred, and NaN where the distance is simply not known."""
        if self.problem.distance_sheet is None:
            return self.map_distance(dc, customer)
        typed = float(self.problem.distance_sheet[dc][customer])
        if math.isnan(typed) and self.settings.missing_distances == "from the map":
            return self.map_distance(dc, customer)
        if math.isnan(typed) and self.settings.missing_distances == "no link":
            return math.inf
        return typed

    def is_barred(self, dc, customer):
        return self.problem.distance_sheet is not None and math.isinf(self.distance(dc, customer))

    def map_distance(self, dc, customer):
        geography, road = self.problem.geography, self.settings.road_factor or 1
        here, there = geography.dcs[dc], geography.customers[customer]
        if not geography.on_globe:
            return road * math.dist(here, there)
        a, b = (
            (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
            for lon, lat in (map(math.radians, here), map(math.radians, there))
        )
        unit = 1.609344 if self.settings.distance_unit == "miles" else 1
        return road * 2 * 6371 * math.asin(math.dist(a, b) / 2) / unit

    def demand(self, customer):
        return self.demand_factor * self.problem.customers[customer].demand

    def cells(self, firm):
        pairs = itertools.product((*self.sites, *self.existing[firm]), self.customers)
        if self.problem.profit_sheets:
            sheet = (self.problem.profit_sheets[firm] * self.demand_factor).tolist()
            return {(dc, c): sheet[dc][c] for dc, c in pairs if not math.isnan(sheet[dc][c])}
        return {
            (dc, c): self.demand(c) * self.unit_profit(firm, dc, c)
            for dc, c in pairs
            if math.isfinite(self.distance(dc, c))
        }

    def unit_profit(self, firm, dc, customer):
        s, own = self.settings, self.problem.customers[customer]
        margins, transports = [own.leader_margin, s.leader_margin], [s.leader_transport_cost]
        if firm == FOLLOWER:
            margins = [own.follower_margin, s.follower_margin, *margins]
            transports = [s.follower_transport_cost, *transports]
        margin = (s.margin_factor or 1) * first_given(*margins)
        charged = max(self.distance(dc, customer), s.minimum_charged_distance or 0)
        return margin - (self.dcs[dc].handling_cost or 0) - first_given(*transports) * charged

    def may_reach(self, firm, dc, customer):
        longest = self.settings.max_delivery_distance
        if firm != LEADER and self.settings.follower_max_delivery_distance is not None:
            longest = self.settings.follower_max_delivery_distance
        if self.problem.customers[customer].loyal_to not in (None, firm):
            return False
        if self.is_barred(dc, customer):
            return False
        return longest in (None, "no limit") or self.distance(dc, customer) <= longest * (1 + 1e-9)

    def filtered(self, cells):
        threshold = self.settings.minimum_link_profit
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
                if self.may_reach(firm, dc, c)
                and (threshold is None or profit >= threshold - 1e-7)
                and (self.rule == "first claim" or profit > 1e-7)
            }
            for firm, sheet in cells.items()
        }

    # What a firm may build, and what that costs

    def cost(self, firm, site):
        site = self.problem.sites[site]
        return site.leader_cost if firm == LEADER else site.follower_cost

    def paid(self, firm, site):
        """What the site really costs. A budget counts `cost`, which is as listed."""
        factor = self.settings.setup_cost_factor if firm == LEADER else None
        return (factor or 1) * self.cost(firm, site)

    def place(self, site):
        return self.dcs[site].group or site

    def plans(self, firm, taken=()):
        """Every allowed plan; for the follower, every allowed reply to the plan `taken`."""
        s = self.settings
        budget = s.leader_budget if firm == LEADER else s.follower_budget
        most = s.leader_max_new_sites if firm == LEADER else s.follower_max_new_sites
        beside = s.follower_builds_beside == "yes"
        barred = {self.place(i) for i in taken if i in self.sites and not beside}
        allowed = [
            i for i in self.sites if self.place(i) not in barred and self.cost(firm, i) is not None
        ]
        for new in subsets(allowed, math.inf if most is None else most):
            decided = firm == FOLLOWER or all(
                site.decision != ("closed" if i in new else "open")
                for i, site in enumerate(self.problem.sites)
            )
            spent = sum(self.cost(firm, i) for i in new)
            affordable = budget is None or spent <= budget * (1 + 1e-9)
            if decided and affordable and len(set(map(self.place, new))) == len(new):
                yield from (new + kept for kept in subsets(self.may_close * (firm == LEADER)))

    def open_dcs(self, firm, plan, closed=None):
        if firm != LEADER:
            closed = ()
        elif closed is None:
            closed = [i for i in self.existing[firm] if self.dcs[i].decision == "closed"]
            closed += [i for i in self.may_close if i not in plan]
        new = [i for i in plan if i in self.sites]
        return (*new, *(i for i in self.existing[firm] if i not in closed))

    def running_cost(self, firm, dcs):
        column = "leader_running_cost" if firm == LEADER else "follower_running_cost"
        factor = self.settings.running_cost_factor if firm == LEADER else None
        return (factor or 1) * sum(
            getattr(self.dcs[i], column if i in self.sites else "running_cost") or 0 for i in dcs
        )

    def investment(self, firm, dcs):
        closing = sum(self.dcs[i].closing_cost or 0 for i in self.existing[firm] if i not in dcs)
        return closing + sum(self.paid(firm, i) for i in dcs if i in self.sites)

    # Customer choice

    def offer(self, firm, dc, customer):
        """How much the customer likes a link. Under `shared` it is the logarithm of the pull."""
        if (dc, customer) not in self.links[firm]:
            return NOBODY
        if self.rule == "best offer":
            return self.links[firm][dc, customer]
        distance, s = self.distance(dc, customer), self.settings
        if self.rule == "nearest":
            return -distance
        appeal = math.log(self.dcs[dc].appeal or 1)
        if s.halving_distance is not None:
            return appeal + math.log(0.5) * distance / s.halving_distance
        return appeal - s.distance_exponent * math.log(1 + distance)

    def best_offers(self, firm, dcs):
        return [
            max((self.offer(firm, dc, c) for dc in dcs), default=NOBODY) for c in self.customers
        ]

    def share_today(self, log_brand):
        offers = (self.best_offers(firm, dcs) for firm, dcs in self.existing.items())
        shares = [share_of_pull(own + log_brand, *rest) for own, *rest in zip(*offers, strict=True)]
        demands = [customer.demand for customer in self.problem.customers]
        return sum(s * d for s, d in zip(shares, demands, strict=True)) / sum(demands)

    def reachable_shares(self):
        """`Leader share today` lies strictly between these two."""
        return self.share_today(-1e12), self.share_today(1e12)

    @cached_property
    def log_brand(self):
        """The logarithm of the factor on the leader's pull, by bisection."""
        target, low, high = self.settings.leader_share_today, -1e12, 1e12
        if self.rule != "shared" or target is None:
            return 0.0
        if not self.share_today(low) < target < self.share_today(high):
            raise ValueError("Leader share today is out of reach")
        while low < (middle := (low + high) / 2) < high and high - low > 1e-20:
            low, high = (middle, high) if self.share_today(middle) < target else (low, middle)
        return low

    def share(self, firm, offer, rival, others):
        if self.rule == "shared":
            if firm == LEADER:
                return share_of_pull(offer + self.log_brand, rival, others)
            return share_of_pull(offer, rival + self.log_brand, others)
        ahead = offer >= rival - 1e-7 if firm == LEADER else offer > rival + 1e-7
        return float(ahead and offer >= others - 1e-7)

    def shares(self, firm, dcs, rival_dcs, customers):
        """For each customer, the (DC, share) of the firm's links that have a share."""
        if self.rule == "first claim":
            return tuple(
                (c, tuple((dc, 1.0) for dc in dcs if (dc, c) in self.links[firm]))
                for c in customers
            )
        own = self.best_offers(firm, dcs)
        rival = self.best_offers(FOLLOWER if firm == LEADER else LEADER, rival_dcs)
        others = self.best_offers(OTHER, self.existing[OTHER])
        as_a_firm = self.any_dc and self.rule != "shared"

        def links(c):
            for dc in dcs:
                if (dc, c) in self.links[firm]:
                    offer = own[c] if as_a_firm else self.offer(firm, dc, c)
                    if share := self.share(firm, offer, rival[c], others[c]):
                        yield dc, share

        return tuple((c, tuple(links(c))) for c in customers)

    # Deliveries and profit

    def max_customers(self, dc):
        limit = self.dcs[dc].max_customers
        if limit is None and dc not in self.sites:
            return self.settings.customers_per_existing_dc
        return limit

    def supplier_sets(self, linked):
        if self.rule != "first claim":
            return subsets(linked, self.per_customer)
        old = subsets([dc for dc in linked if dc not in self.sites], self.per_customer)
        new = list(subsets([dc for dc in linked if dc in self.sites], self.per_customer))
        return [(), *(a + b for a in old if a for b in new)]

    def revenue(self, firm, shares, split, grown=None):
        """What the best deliveries earn. `grown` multiplies each customer's demand and profits."""
        profit, grown = self.links[firm], grown or [1] * len(self.customers)
        used = sorted({dc for _, links in shares for dc, _ in links})
        if self.has_capacity:
            options = [
                [
                    (dc, grown[c] * share * profit[dc, c], grown[c] * share * self.demand(c))
                    for dc, share in links
                ]
                for c, links in shares
            ]
            return by_volume(options, {dc: self.dcs[dc].capacity for dc in used}, split)
        options = [
            [
                (suppliers, grown[c] * sum(share[dc] * profit[dc, c] for dc in suppliers))
                for suppliers in self.supplier_sets(share)
            ]
            for c, share in ((c, dict(links)) for c, links in shares)
        ]
        return by_count(options, {dc: self.max_customers(dc) for dc in used})

    def earns(self, firm, dcs, rival_dcs, customers=None, split=False):
        """The firm's profit, given all the open DCs of both firms."""
        shares = self.shares(
            firm, dcs, rival_dcs, self.customers if customers is None else customers
        )
        revenue = self.revenue(firm, shares, split or self.settings.split_deliveries != "no")
        return revenue - self.running_cost(firm, dcs) - self.investment(firm, dcs) / self.annuity

    def profit(self, firm, plan, customers=None, closed=None):
        """The plan's no-follower bound: the rival is gone, others stay, deliveries may split."""
        return self.earns(firm, self.open_dcs(firm, plan, closed), (), customers, split=True)

    def follower_earns(self, ours, theirs, claimed):
        barred = claimed if self.rule == "first claim" else ()
        return self.earns(FOLLOWER, theirs, ours, [c for c in self.customers if c not in barred])

    def profits(self, plan, reply, claimed=(), closed=None):
        """Both profits. Under `first claim` the follower's depends on what the leader `claimed`."""
        ours, theirs = self.open_dcs(LEADER, plan, closed), self.open_dcs(FOLLOWER, reply)
        return self.earns(LEADER, ours, theirs), self.follower_earns(ours, theirs, claimed)

    # The game

    def best_replies(self, ours, claimed):
        """The follower's best profit, and its open DCs in each reply that earns it."""
        replies = [self.open_dcs(FOLLOWER, reply) for reply in self.plans(FOLLOWER, ours)]
        profits = {theirs: self.follower_earns(ours, theirs, claimed) for theirs in replies}
        best = max(profits.values())
        return best, [theirs for theirs in replies if profits[theirs] >= best - self.tolerance]

    def after_reply(self, plan, claimed=(), closed=None):
        """Both profits after the best reply that is worst for the leader."""
        ours = self.open_dcs(LEADER, plan, closed)
        claimed = frozenset(claimed if self.rule == "first claim" else ())
        best, replies = self.best_replies(ours, claimed)
        return min(self.earns(LEADER, ours, theirs) for theirs in replies), best

    def floor(self, plan, closed=None):
        ours = self.open_dcs(LEADER, plan, closed)
        replies = self.plans(FOLLOWER, plan)
        return min(self.earns(LEADER, ours, self.open_dcs(FOLLOWER, reply)) for reply in replies)

    def today(self, claimed=()):
        return self.profits((), (), claimed, closed=())

    def do_nothing(self, claimed=()):
        return self.after_reply((), claimed, closed=())

    def optimum(self):
        """The best profit in this case alone, whatever `Plan for` says."""
        if self.rule == "first claim":
            return self.no_follower()
        return max(self.after_reply(plan)[0] for plan in self.plans(LEADER))

    def unopposed(self):
        """The best profit against a follower that keeps its DCs and builds nothing."""
        return max(self.profits(plan, ())[0] for plan in self.plans(LEADER))

    def no_follower(self):
        return max(self.profit(LEADER, plan) for plan in self.plans(LEADER))

    def finance(self, plan, closed=None):
        """Investment, yearly gain and net present value, against doing nothing."""
        investment = self.investment(LEADER, self.open_dcs(LEADER, plan, closed))
        rise = self.after_reply(plan, closed=closed)[0] - self.do_nothing()[0]
        return investment, rise + investment / self.annuity, rise * self.annuity

    # Scenarios and futures

    def in_scenario(self, scenario):
        """The brute force of a scenario. It keeps this case's calibration where it should."""
        changes = dict(scenario.settings)
        for given, other in itertools.permutations(CALIBRATING[:2]):
            if scenario.settings.get(given) is not None:
                changes[other] = None

        def decided(dc):
            if dc.name in scenario.open_sites:
                return replace(dc, decision="open")
            return replace(dc, decision="closed") if dc.name in scenario.closed_sites else dc

        raw = SimpleNamespace(**{name: getattr(self.problem, name) for name in RAW_FIELDS.split()})
        raw.settings, raw.scenarios = replace(self.settings, **changes), ()
        raw.sites, raw.existing = tuple(map(decided, raw.sites)), tuple(map(decided, raw.existing))
        changed = BruteForce(raw)
        same = [getattr(raw.settings, name) == getattr(self.settings, name) for name in CALIBRATING]
        if changed.rule == self.rule and all(same):
            changed.log_brand = self.log_brand
        return changed

    @cached_property
    def futures(self):
        """The (likelihood, brute force) of each future. The base case comes last, if it is one."""
        likely = [scenario for scenario in self.problem.scenarios if scenario.likelihood]
        futures = [(scenario.likelihood, self.in_scenario(scenario)) for scenario in likely]
        rest = 1 - sum(likelihood for likelihood, _ in futures)
        return [*futures, (rest, self)] if rest > 1e-9 else futures

    @cached_property
    def future_optima(self):
        return [future.optimum() for _, future in self.futures]

    def objective(self, plan, closed=None):
        """The value that `Plan for` names."""
        aim = self.settings.plan_for or "base case"
        if aim == "base case":
            return self.after_reply(plan, closed=closed)[0]
        profits = [future.after_reply(plan, closed=closed)[0] for _, future in self.futures]
        if aim == "average":
            return sum(p * weight for p, (weight, _) in zip(profits, self.futures, strict=True))
        if aim == "worst case":
            return min(profits)
        return min(p - best for p, best in zip(profits, self.future_optima, strict=True))

    def best_objective(self):
        if self.rule == "first claim":
            return self.optimum()
        return max(map(self.objective, self.plans(LEADER)))

    # Reading the package's answers

    def closed_of(self, firm_plan):
        return tuple(sorted(map(self.names.index, getattr(firm_plan, "closed", ()))))

    def plan_of(self, firm_plan):
        """The leader's plan. For the follower's, use `reply_of`."""
        closed = self.closed_of(firm_plan)
        return self.reply_of(firm_plan) + tuple(i for i in self.may_close if i not in closed)

    def reply_of(self, firm_plan):
        return tuple(sorted(map(self.names.index, firm_plan.sites)))

    def expected(self, outcome):
        """Both profits when the follower replies to the outcome's leader as well as it can."""
        leader = outcome.leader
        claimed = leader.link_customers.tolist()
        return self.after_reply(self.plan_of(leader), claimed, self.closed_of(leader))
