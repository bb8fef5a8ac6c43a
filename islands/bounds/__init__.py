"""Lower bounds, by branch and cut. It knows the model, and nothing of the search."""
