"""What the page shows, as plain data. Figures are worded here, as the report words them."""
