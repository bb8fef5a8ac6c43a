"""One island's evolutionary simulated annealing. Arrays in, arrays out."""
