"""The local web application of `islands open`. It uses the public API, and nothing else of ours."""
