"""The examples of `template --sample`. Each module has `problem()` and its story in `ABOUT`."""

from cfl_excel.samples import dairy, france, germany, iberia, tiny
from cfl_excel.workbook.template import Layout, template_bytes

SAMPLES = {"france": france, "germany": germany, "iberia": iberia, "dairy": dairy, "tiny": tiny}


def sample_bytes(name: str) -> bytes:
    """The sample's workbook. The whole studies show the lean template, which has no matrices."""
    sample = SAMPLES[name]
    layout: Layout = "costs" if sample in (france, germany) else "profits"
    return template_bytes(sample.problem(), sample.ABOUT, layout)
