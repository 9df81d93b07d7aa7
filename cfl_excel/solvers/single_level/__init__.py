"""One firm's problem: which sites to open while the other firm stays as it is."""
