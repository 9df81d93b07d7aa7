"""The examples of `template --sample`. Each module has `problem()` and its story in `ABOUT`."""

from cfl_excel.samples import dairy, iberia, tiny

SAMPLES = {"iberia": iberia, "dairy": dairy, "tiny": tiny}
