"""Every share of the time limit. Each is a fraction of what is left when its step begins.

A step that ends early leaves its time to those after it.
"""

# A whole run is the search, and then the analysis of its plan.
SEARCH = 0.88
# Against replies, the search instead leaves the time for this many plans, up to this share.
PLANS_AFTER_SEARCH = 160
AFTER_SEARCH = 0.2
# Under a promise, the best plan without it is sought first.
SEARCH_WITHOUT_PROMISE = 0.35
GIVEN_PLAN = 0.2
# Where the futures decide, the base case's own best plan is only a comparison, unless it counts for
# a regret. It gets a short search before the futures, and part of the time that they leave.
BASE_BEFORE_FUTURES = 0.06
BASE_AFTER_FUTURES = 0.5
# Nothing can be reported without a first plan and its deliveries, so they may overrun by this.
OVERTIME_SECONDS = 0.6

# The analysis, in the order of its steps. Those "of limit" are also capped by the whole limit.
FIRST_WHY_NOTS = 0.15
WHY_NOT_PROOFS = 0.5
COMPARISONS_OF_LIMIT = 0.4
COMPARISONS = 0.4
NAIVE_PLAN = 0.3
PLAN_IN_FUTURES = 0.3
RISKS_OF_LIMIT = 0.25
FLOOR = 0.15
STRESS_TESTS = 0.7
STEPS = 0.3
OPTIONS = 0.5
TIMING = 0.5
BREAK_EVENS = 0.7
LAST_WHY_NOTS = 0.85
# Beyond a small market, each step of "why not?" may take this share of the time so far, or else
# these seconds, so that a quick proof is not followed by a long wait.
FIRST_WHY_NOTS_ALLOWANCE = (0.2, 2.5)
BETTER_WHY_NOTS_ALLOWANCE = (0.05, 0.5)
# A comparison or a stress test may take this many times an even share.
TURNS = 2
# A comparison that is still an estimate then gets this much of the rest.
COMPARISON_AGAIN = 0.5

# Scenarios, and `evaluate`.
BASE_PLAN_IN_SCENARIO = 0.1
# After the scenarios, the run gets this much of its limit again: in part to try their own plans.
RECONSIDERING = 0.3
SCENARIO_PLANS = 0.3
EVALUATED_REPLY = 0.7
EVALUATED_NAIVE_PLAN = 0.5

# The method `paper`.
PAPER_COLONIES = 0.7
PAPER_SITES = 0.3
PAPER_REPLY = 0.5

# Where no reply can change the leader's profit. Some shares depend on the method.
UNOPPOSED_COLONIES = {"aco": 0.6, "auto": 0.3, "exact": 0.0}
UNOPPOSED_FIRST_REPLY = 0.4
UNOPPOSED_PROOF = {"aco": 0.5, "auto": 0.85, "exact": 0.85}
UNOPPOSED_SINGLE_CHANGES = 0.3
UNOPPOSED_RUNNERS_UP = 0.1
UNOPPOSED_REPLY = 0.9
UNOPPOSED_NO_FOLLOWER = 0.3

# Against a follower that takes customers.
FIRST_BOUND = 0.05
COLONIES = {"aco": 0.75, "auto": 0.3, "exact": 0.0}
RUNNERS_UP = 0.05
BEST_REPLY = 0.8
POLISH = 0.8
PROOF = 0.98
# The proof leaves the best plan's reply this many times the slowest reply so far, up to this share.
LAST_REPLY_OF_SLOWEST, LAST_REPLY = 2, 0.25
PROOF_BETWEEN_COLONIES = 0.5
# Where plans are bounded in batches, the single changes come before the proof too.
FIRST_SINGLE_CHANGES = 0.5
# A proof that is not quick pauses while the best plan's single changes are settled.
PROOF_BEFORE_SINGLE_CHANGES = 0.3
SINGLE_CHANGES = 0.6
PROOF_AFTER_SINGLE_CHANGES = 0.9
LAST_RUNNERS_UP = 0.3
# What a search spends on one reply before it settles for an estimate.
ONE_REPLY = 0.1
# Of that, a local search spends this much on its first and second look at a reply.
LOOKS_AT_REPLY = (0.04, 0.12)
# The best plan's reply may take this much of the time that was kept for the analysis.
REPLY_BEFORE_ANALYSIS = 0.6

# A floor under capacities: each search for a harmful reply, before the proof.
FLOOR_STEERING = 0.2

# Within one firm's problem: the local search before the proof.
LOCAL_SEARCH = 0.5
# Deliveries that cannot be split: of the time for a reply, and elsewhere of the whole run's.
ASSIGNMENT_IN_REPLY = 0.2
ASSIGNMENT = 0.02
