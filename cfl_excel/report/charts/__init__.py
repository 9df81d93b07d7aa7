"""The report's pictures, drawn as inline SVG with real text."""
