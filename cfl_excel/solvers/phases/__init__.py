"""Building in phases: schedules against a follower that replies in each."""
