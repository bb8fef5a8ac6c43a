"""The compiled inner loops: free functions over arrays, with the random state passed in."""
