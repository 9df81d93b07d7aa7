"""Every share of the time limit. Each is a fraction of what is left when its step begins.

A step that ends early leaves its time to those after it.
"""

# A whole run: the search, the comparisons and the risks. The last two take at most their shares of
# the whole limit, and the comparisons leave part of theirs to the risks.
SEARCH = 0.88
# Against replies, the search instead leaves the time for this many plans, up to this share.
PLANS_AFTER_SEARCH = 80
AFTER_SEARCH = 0.25
COMPARISONS_OF_LIMIT = 0.4
COMPARISONS = 0.45
PLAN_IN_FUTURES = 0.3
RISKS_OF_LIMIT = 0.2
FLOOR = 0.25
# A comparison or a stress test may take this many times an even share.
TURNS = 2
# A comparison that is still an estimate then gets this much of the rest.
COMPARISON_AGAIN = 0.5
BASE_PLAN_IN_SCENARIO = 0.1
# An unproven run gets this much of its limit again, a part of it to try the scenarios' own plans.
RECONSIDERING = 0.3
SCENARIO_PLANS = 0.3
EVALUATED_REPLY = 0.7
EVALUATED_NAIVE_PLAN = 0.5
# Nothing can be reported without a first plan and its deliveries, so they may overrun by this.
OVERTIME_SECONDS = 0.6

# The method `paper`.
PAPER_COLONIES = 0.7
PAPER_SITES = 0.3
PAPER_REPLY = 0.5

# Where no reply can change the leader's profit. Some shares depend on the method.
UNOPPOSED_COLONIES = {"aco": 0.6, "auto": 0.3, "exact": 0.0}
UNOPPOSED_FIRST_REPLY = 0.4
UNOPPOSED_PROOF = {"aco": 0.5, "auto": 0.85, "exact": 0.85}
UNOPPOSED_RUNNERS_UP = 0.1
UNOPPOSED_REPLY = 0.9
UNOPPOSED_NO_FOLLOWER = 0.3

# Against a follower that takes customers.
FIRST_BOUND = 0.05
COLONIES = {"aco": 0.75, "auto": 0.3, "exact": 0.0}
RUNNERS_UP = 0.05
BEST_REPLY = 0.8
PROOF = 0.98
PROOF_BETWEEN_COLONIES = 0.5
LAST_RUNNERS_UP = 0.3
# What a search spends on one reply before it settles for an estimate.
ONE_REPLY = 0.1

# A floor under capacities: each search for a harmful reply, before the proof.
FLOOR_STEERING = 0.2

# Within one firm's problem: the local search before the proof.
LOCAL_SEARCH = 0.5
# Deliveries that cannot be split: of the time for a reply, and elsewhere of the whole run's.
ASSIGNMENT_IN_REPLY = 0.2
ASSIGNMENT = 0.02
