"""CSV and TSV files: which are in a folder, their encoding, and their rows of text."""
