"""Experiments over many instances, seeds and settings: running, recording and reporting them."""
