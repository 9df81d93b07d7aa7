"""From a file or from data frames to grids of cells, with nothing hidden or interpreted."""
