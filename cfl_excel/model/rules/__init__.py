"""The rules of customer choice, a module each."""

from cfl_excel.model.rules.base import ChoiceRule
from cfl_excel.model.rules.best_offer import BestOffer
from cfl_excel.model.rules.first_claim import FirstClaim
from cfl_excel.model.rules.nearest import Nearest
from cfl_excel.model.rules.shared import Shared

RULES = {rule.name: rule for rule in (FirstClaim, Nearest, BestOffer, Shared)}

__all__ = ["RULES", "ChoiceRule"]
