"""The sections of the results, drawn and ready for the templates."""

from collections.abc import Sequence
from dataclasses import dataclass

from cfl_excel.model.result import Result
from cfl_excel.presentation.section import KeyFigure, Section
from cfl_excel.presentation.sections.catalogue import Part
from cfl_excel.presentation.sections.decision import Network
from cfl_excel.presentation.sections.network import Diagram
from cfl_excel.report.charts.drawing import draw_chart
from cfl_excel.report.charts.figures import Chart, Picture
from cfl_excel.report.html_table import HtmlTable, as_html

# A diagram that is higher than this share of its width would be illegible on the first page.
TALLEST_IN_BRIEF = 0.5


@dataclass(frozen=True)
class Block:
    """What the page shows of one section."""

    section: Section
    id: str
    sentences: list[str]
    figures: list[KeyFigure]
    charts: list[Chart]
    pictures: Sequence[Picture]
    table: HtmlTable | None

    @property
    def is_empty(self) -> bool:
        """Whether the section has nothing to say of this result."""
        return not (self.sentences or self.figures or self.charts or self.pictures or self.table)


@dataclass(frozen=True)
class DrawnPart:
    """A page of the brief or a chapter of the appendix, with the blocks that are not empty."""

    title: str
    blocks: list[Block]

    @property
    def id(self) -> str:
        """Its title, as a link can name it."""
        return "-".join(self.title.lower().replace(",", "").split())


def drawn_parts(result: Result, parts: Sequence[Part], pictures: list[Picture]) -> list[DrawnPart]:
    """The parts that have anything to show. `pictures` are those of the network."""
    drawn = []
    for part in parts:
        blocks = [_block(section(result), pictures) for section in part.sections]
        drawn.append(DrawnPart(part.title, [block for block in blocks if not block.is_empty]))
    return [part for part in drawn if part.blocks]


def _block(section: Section, pictures: list[Picture]) -> Block:
    block_id = section.key.replace("_", "-")
    charts = [
        draw_chart(chart, f"{block_id}-chart-{number}")
        for number, chart in enumerate(section.charts(), 1)
    ]
    table = section.page_table()
    return Block(
        section=section,
        id=block_id,
        sentences=list(dict.fromkeys(filter(None, section.sentences()))),
        figures=section.figures(),
        charts=charts,
        pictures=_pictures_of(section, pictures),
        table=as_html(section.terms, table) if table and len(table.table) else None,
    )


def _pictures_of(section: Section, pictures: list[Picture]) -> list[Picture]:
    """The brief has the main picture of the network if it fits, and the appendix has the rest."""
    in_brief = [
        main for main in pictures[:1] if main.name == "map" or main.aspect <= TALLEST_IN_BRIEF
    ]
    if isinstance(section, Network):
        return in_brief
    return pictures[len(in_brief) :] if isinstance(section, Diagram) else []
