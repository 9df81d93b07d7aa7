"""Competition in delivered prices: a customer goes to the firm that can undercut the other."""

from cfl_excel.model.arrays import Floats
from cfl_excel.model.records import Owner
from cfl_excel.model.rules.base import WinnerTakesAll
from cfl_excel.model.settings import Firm, Rule


class BestOffer(WinnerTakesAll):
    """The more profitable a link, the stronger."""

    name = Rule.BEST_OFFER
    summary = "a customer goes to the firm that can serve it most profitably"

    def explain(self) -> str:
        """The rule for a manager."""
        return (
            "Each customer goes to the firm that can earn the most from it, since that firm can "
            f"undercut the other. A tie goes to {self.problem.settings.leader_name}."
        )

    def _strengths(self, owner: Owner) -> Floats:
        return self.problem.links[Firm(owner)]
