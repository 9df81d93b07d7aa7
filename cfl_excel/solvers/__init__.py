"""Searches, replies, bounds and proofs. Nothing here knows of Excel or HTML."""
