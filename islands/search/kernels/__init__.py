"""The compiled inner loops: free functions over arrays, with the random state passed in.

`field + 0` widens a narrow or unsigned field to a signed 64 bits, so that the variable which takes
it has one type throughout. A search for the least of some integers begins from `2**62`.
"""
