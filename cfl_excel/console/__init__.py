"""What the commands do, and what they say in the terminal."""
