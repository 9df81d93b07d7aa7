"""Scoring what the page shows: an estimate at once, and the proof if the page then asks for it."""

from dataclasses import replace

from cfl_excel.analysis.gains import DO_NOTHING
from cfl_excel.interactive.ready_market import Question, ReadyMarket, Score
from cfl_excel.interactive.views import figures, network
from cfl_excel.interactive.views.data import Data
from cfl_excel.interactive.views.volume import volume_sentence
from cfl_excel.interactive.workspace import Workspace

# Scoring has this long before the page gets an estimate. The rest of a second is for drawing it.
FIRST_ANSWER_SECONDS = 0.4


class Answers:
    """The workspace at one revision. Scoring holds no lock of its, and ends at its next change."""

    def __init__(self, workspace: Workspace, *, prove: bool = False) -> None:
        self._workspace = workspace
        with workspace.lock:
            exploration, job = workspace.explored(), workspace.job
            self._revision, self._stop = workspace.revision, workspace.begin_scoring(is_proof=prove)
            self._market, self._draft = exploration.market, exploration.draft
            self._recommended = exploration.recommended
            self._compared = exploration.compared_plans()
            self._workbook, self._solved = exploration.workbook, workspace.solved
            self._job_kind = job.kind if job else None
            self._best_so_far = job.progress().plan if job else None
        limit = self._market.problem.settings.time_limit
        self._seconds = max(limit, 2 * FIRST_ANSWER_SECONDS) if prove else FIRST_ANSWER_SECONDS

    def what_if(self) -> Data:
        """The plan on the map beside the recommended one, or else beside doing nothing."""
        plan, reply_to = self._draft.plan, self._draft.reply_to
        if self._job_kind == "search" and self._best_so_far is not None:
            plan, reply_to = self._best_so_far, None
        other = DO_NOTHING if self._recommended is None else self._recommended
        scores = self._scores([Question(plan, reply_to), Question(other), Question(plan)])
        score, reference, answered = scores
        year = max(score.result.outcome.year, reference.result.outcome.year)
        name = "Do nothing" if self._recommended is None else "Recommended"
        with self._workspace.lock:
            if self._workspace.revision == self._revision:
                self._workspace.shown = self._revision, score.result, year
        return {
            "revision": self._revision,
            "proven": all(each.proven for each in scores),
            "reference": name,
            "is_reference": plan == other and reply_to is None,
            "network": network.of_outcome(score.result, year),
            **figures.of_plan(score, reference, year),
            "loads": figures.loads(score, reference, year),
            "volume": volume_sentence(score, reference, year),
            "held": "" if reply_to is None else figures.held_sentence(score, answered),
        }

    def best_so_far(self) -> Data:
        """The running solve's best plan, on the workbook's own figures."""
        if self._best_so_far is None:
            return {"network": None}
        is_changed = self._market.problem.overrides != self._workbook.overrides
        market = ReadyMarket(self._workbook) if is_changed else self._market
        (score,) = self._answer(market, [Question(self._best_so_far)])
        year = score.result.outcome.year
        return {"network": network.of_outcome(score.result, year), **figures.moves(score)}

    def comparison(self) -> Data:
        """The recommended plan, the kept ones and the one on the map, all on the same figures."""
        playable = list(filter(self._market.problem.can_play, self._compared.values()))
        scores = dict(zip(playable, self._scores(list(map(Question, playable))), strict=True))
        year = max(score.result.outcome.year for score in scores.values())
        plans = []
        for (kind, name), plan in self._compared.items():
            shown: Data = {"kind": kind, "name": name, "network": None}
            if score := scores.get(plan):
                shown["network"] = network.of_outcome(score.result, year)
                shown |= figures.of_plan(score, scores[playable[0]], year)
            plans.append(shown)
        proven = all(score.proven for score in scores.values())
        return {"revision": self._revision, "proven": proven, "plans": plans}

    def _scores(self, questions: list[Question]) -> list[Score]:
        return [self._with_optima(score) for score in self._answer(self._market, questions)]

    def _answer(self, market: ReadyMarket, questions: list[Question]) -> list[Score]:
        scorer = self._workspace.scorer
        return scorer.submit(market.answer, questions, self._seconds, self._stop).result()

    def _with_optima(self, score: Score) -> Score:
        """Regret is counted from the optima of the solve, which hold until a figure changes."""
        solved, result = self._solved, score.result
        if solved is None or not result.futures:
            return score
        if result.problem.overrides != self._workbook.overrides:
            return score
        futures = tuple(
            replace(future, optimum=known.optimum, optimum_proven=known.optimum_proven)
            for future, known in zip(result.futures, solved.futures, strict=True)
        )
        return replace(score, result=replace(result, futures=futures))
