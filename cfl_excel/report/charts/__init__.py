"""The report's pictures, drawn with matplotlib as inline SVG with real text."""
