"""The coordinator, and the places where islands live. The only package that imports Ray."""
