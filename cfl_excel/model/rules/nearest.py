"""The binary rule of Hakimi (1983): a customer goes to the nearest open DC."""

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.records import Owner
from cfl_excel.model.rules.base import WinnerTakesAll
from cfl_excel.model.settings import Rule


class Nearest(WinnerTakesAll):
    """The shorter a link, the stronger."""

    name = Rule.NEAREST
    summary = "a customer goes to the firm with the nearest open DC"
    needs_distances = True
    allows_other_firms = True

    def explain(self) -> str:
        """The rule for a manager."""
        return (
            "Each customer goes to the firm with the nearest DC that can serve it at a profit. "
            f"A tie goes to {self.problem.settings.leader_name}."
        )

    def _strengths(self, owner: Owner) -> Floats:
        return -np.asarray(self.problem.distances)
