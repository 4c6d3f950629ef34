"""What a wall does: from its inputs to its section, its forces and its limit states, all over arrays."""
