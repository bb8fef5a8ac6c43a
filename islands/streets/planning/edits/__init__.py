"""What the planner knows better than the map: closures, turns, pins, locks and today's routes."""
