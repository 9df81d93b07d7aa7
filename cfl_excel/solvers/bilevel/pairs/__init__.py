"""The paired bound, for markets with too many plans to list and a follower free to build."""
