"""Money that the run worked out, together with whether it is proven."""

from dataclasses import dataclass

from cfl_excel.model.finance import Gain
from cfl_excel.model.outcome import Outcome
from cfl_excel.model.settings import Firm


@dataclass(frozen=True)
class Amount:
    """A sum of money. `Terms` words it as an estimate unless it is `proven`."""

    value: float
    proven: bool

    def __abs__(self) -> "Amount":
        return Amount(abs(self.value), self.proven)


def profit_of(outcome: Outcome, firm: Firm = Firm.LEADER) -> Amount:
    """What the firm earns in this outcome."""
    return Amount(float(outcome.plan(firm).profit), bool(outcome.proven))


def worth_of(gain: Gain) -> Amount:
    """A gain as a board weighs it: its net present value, or without `Years` the gain itself."""
    return Amount(gain.value if gain.npv is None else gain.npv, gain.proven)
