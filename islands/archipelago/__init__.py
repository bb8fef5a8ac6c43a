"""A run: the coordinator, how its islands cooperate, and the places where they live."""
