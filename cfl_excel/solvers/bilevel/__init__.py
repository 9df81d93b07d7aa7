"""The leader's problem where the follower can take its customers."""
