"""Rebuild the checkout's sample workbooks: python -m cfl_excel.samples"""

from pathlib import Path

from cfl_excel.samples import SAMPLES, sample_bytes

if __name__ == "__main__":
    for name in SAMPLES:
        Path("samples", f"{name}.xlsx").write_bytes(sample_bytes(name))
