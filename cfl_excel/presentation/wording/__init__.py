"""The sentences that say what the figures mean."""
