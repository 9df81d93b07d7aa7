"""Rebuild the checkout's sample workbooks: python -m cfl_excel.samples"""

from pathlib import Path

from cfl_excel.samples import SAMPLES
from cfl_excel.workbook.template import template_bytes

if __name__ == "__main__":
    for name, sample in SAMPLES.items():
        content = template_bytes(sample.problem(), about=sample.ABOUT)
        Path("samples", f"{name}.xlsx").write_bytes(content)
