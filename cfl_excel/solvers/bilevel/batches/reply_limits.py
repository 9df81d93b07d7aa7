"""The follower's limits, for a batch of plans. A reply is a row of flags, one for each site."""

import numpy as np

from cfl_excel.model.arrays import Bools, Floats, Ints
from cfl_excel.solvers.bilevel.batches.deliveries import Singles
from cfl_excel.solvers.bilevel.batches.tables import singles
from cfl_excel.solvers.choices import Choices

# Up to this many replies, the knapsack over the sites is solved exactly by trying them all.
_LISTED_REPLIES = 4_000
# The worth of a barred site, which puts any reply that has it behind all others.
_BARRED = np.float32(-1e30)


class ReplyLimits:
    """The budget, the maximum and the groups, over the follower's optional sites."""

    def __init__(self, choices: Choices, bars: bool) -> None:
        """`bars` says whether the leader's sites are closed to the follower."""
        sites = choices.optional
        # For each row of the leader's, the sites that it bars.
        self._barred_by = (choices.group[:, None] == choices.group[sites]) & bars
        self._same_group = singles(choices.group[sites, None] == choices.group[sites])
        self._setup, self._budget = choices.setup[sites], choices.budget
        self._most = choices.most_added
        limits = ((self._setup, self._budget), (np.ones(len(sites)), float(self._most)))
        self._binding = [(weight, most) for weight, most in limits if weight.sum() > most]
        # Every reply, as a row of flags and as a padded row of sites. Empty if there are too many.
        table = choices.catalogue if choices.plan_count <= _LISTED_REPLIES else None
        is_site = np.zeros((0, 1, len(sites))) > 0 if table is None else table[:, :, None] == sites
        self._listed = singles(np.asarray(is_site.any(axis=1)))
        self.listed = np.where(is_site.any(axis=2), is_site.argmax(axis=2), len(sites))

    def listed_worth(self, worth: Singles, available: Bools) -> Singles:
        """What each listed reply makes of sites of this worth. A barred reply makes least."""
        return np.where(available, worth, _BARRED) @ self._listed.T

    def open_to(self, plans: Ints) -> Bools:
        """The sites that each plan leaves to the follower."""
        return np.asarray(~self._barred_by[plans].any(axis=1))

    def allows(self, replies: Bools) -> Bools:
        """Whether each reply keeps to the limits."""
        apart = ((replies @ self._same_group) <= 1).all(axis=1)
        few = replies.sum(axis=1) <= self._most
        return np.asarray(apart & few & (replies @ self._setup <= self._budget))

    def allows_exchanges(self, replies: Bools, leaving: Ints) -> Bools:
        """Whether each site may enter in the place of each leaving one: plans x leaving x sites.

        A leaving row past the last site stands for none.
        """
        is_site = leaving < len(self._setup)
        leaving = leaving * is_site
        money = self._budget - (replies @ self._setup)[:, None] + self._setup[leaving] * is_site
        room = is_site | (replies.sum(axis=1) < self._most)[:, None]
        freed = self._same_group[leaving] * is_site[..., None]
        apart = (replies @ self._same_group)[:, None] <= freed
        return np.asarray(apart & room[..., None] & (self._setup <= money[..., None]))

    def best_sites(self, worth: Singles) -> Singles:
        """How much of each site to take, so that no reply has more of this worth, which is >= 0."""
        if len(self._listed):
            return np.asarray(self._listed[(worth @ self._listed.T).argmax(axis=1)] * (worth > 0))
        taken = singles(worth > 0)
        for weight, most in self._binding:
            within = _fractional_knapsack(worth, weight, most)
            lower = (within * worth).sum(axis=1) < (taken * worth).sum(axis=1)
            taken[lower] = within[lower]
        return taken


def _fractional_knapsack(worth: Singles, weight: Floats, most: float) -> Singles:
    weight = np.maximum(weight, 1e-12 * weight.max())
    order = np.argsort(-worth / weight, axis=1)
    room = most - weight[order].cumsum(axis=1) + weight[order]
    taken = np.empty_like(worth)
    np.put_along_axis(taken, order, np.clip(room / weight[order], 0, 1), 1)
    return np.asarray(taken * (worth > 0))
