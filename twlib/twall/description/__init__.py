"""What a wall is: the keys of its file, their checks, and the inputs that the mechanics read."""
