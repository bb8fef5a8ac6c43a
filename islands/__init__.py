"""Islands: capacitated arc routing by evolutionary simulated annealing."""
