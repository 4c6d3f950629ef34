"""What is asked of a wall: its hand calculation, its probabilities and its design."""
