"""The rule of Yousefi Yegane et al. (2016): a customer stays with the firm that claims it first."""

from cfl_excel.model.rules.base import ChoiceRule
from cfl_excel.model.settings import Rule


class FirstClaim(ChoiceRule):
    """This rule has no shares. The leader's own deliveries decide which customers are left."""

    name = Rule.FIRST_CLAIM
    summary = "a customer stays with the firm whose existing DC serves it first"

    def explain(self) -> str:
        """The rule for a manager."""
        settings = self.problem.settings
        claims = (
            f"{settings.leader_name} claims a customer by serving it from an existing DC; its new "
            f"DCs serve only customers claimed in that way."
        )
        if not self.problem.has_competitor:
            return claims
        return f"{claims} {settings.follower_name} does the same among those that are left."
