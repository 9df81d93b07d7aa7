from dataclasses import replace

import numpy as np

from cfl_excel import read_workbook
from cfl_excel.samples import tiny
from cfl_excel.workbook.template import template_bytes


def test_a_dc_at_distance_zero_from_everyone_draws_a_warning(tmp_path):
    distances = np.ones((5, 4))
    distances[0, 0] = distances[1] = 0
    path = tmp_path / "plan.xlsx"
    path.write_bytes(template_bytes(replace(tiny.problem(), distance_sheet=distances)))
    (warning,) = read_workbook(path).warnings
    assert "distance 0 from this DC: 'South'" in warning
