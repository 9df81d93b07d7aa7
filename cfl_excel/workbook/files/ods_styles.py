"""Which styles of an .ods are struck through or superscript."""

from cfl_excel.workbook.files.archive import Archive, streaming_parser
from cfl_excel.workbook.files.fonts import PLAIN, Font

_SHARED_STYLES = "styles.xml"
# LibreOffice writes both for a cell, but only the second for a part of its text.
_STRIKETHROUGH = ("style:text-line-through-style", "style:text-line-through-type")


class FontStyles:
    """Collects styles from a parser's events. It starts with those that all sheets share."""

    def __init__(self, archive: Archive) -> None:
        # For each style, the properties of `Font` that it sets.
        self._properties: dict[str, dict[str, bool]] = {}
        self._current: dict[str, bool] = {}
        if _SHARED_STYLES in archive:
            parser = streaming_parser()
            parser.StartElementHandler = self.start
            parser.Parse(archive.read(_SHARED_STYLES), True)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Take an opening tag."""
        if tag == "style:style":
            parent = attributes.get("style:parent-style-name", "")
            self._current = dict(self._properties.get(parent, {}))
            self._properties[attributes.get("style:name", "")] = self._current
        elif tag == "style:text-properties":
            if lines := [attributes[name] for name in _STRIKETHROUGH if name in attributes]:
                self._current["struck"] = "none" not in lines
            # The height above the line comes first, as in 'super 58%' or '33% 58%'.
            if position := attributes.get("style:text-position"):
                self._current["raised"] = not position.startswith(("0", "-", "sub"))
        elif not tag.startswith("style:") or tag == "style:default-style":
            self._current = {}

    def font(self, style: str, around: Font = PLAIN) -> Font:
        """The font of this style, inside text that has the font `around`."""
        properties = self._properties.get(style)
        return around._replace(**properties) if properties else around

    def any_marked(self) -> bool:
        """Whether any style so far is struck through or superscript."""
        return any(any(properties.values()) for properties in self._properties.values())
