"""The result tables as pandas frames."""

import pandas as pd

from cfl_excel.model.result import Result
from cfl_excel.presentation.sections.catalogue import all_tables
from cfl_excel.presentation.tables.columns import Column, Content
from cfl_excel.presentation.tables.derived import derived_matrices


def result_tables(result: Result) -> dict[str, pd.DataFrame]:
    """Every table of the results, by key. One that does not apply has its columns and no rows.

    The matrices `leader_profit` and `follower_profit` are there only where profits come from rates.
    """
    frames = {
        key: pd.DataFrame({column.key: _series(column) for column in table.columns})
        for key, table in all_tables(result).items()
    }
    for matrix in derived_matrices(result.problem):
        frames[f"{matrix.firm.lower()}_profit"] = pd.DataFrame(
            matrix.profits, index=pd.Index(matrix.customers, name="customer"), columns=matrix.dcs
        )
    return frames


def _series(column: Column) -> pd.Series:
    # Types are stated, so that a table with no rows or with blanks has the same ones.
    values = list(column.values)
    if column.kind is Content.COUNT:
        return pd.Series(values, dtype="Int64")
    if column.kind in (Content.PROVEN, Content.YES_NO):
        return pd.Series(values, dtype=bool)
    return pd.Series(values, dtype=float if column.kind.numeric else object)
