"""Reading benchmark files and answers. A format is recognised by its content, never by name."""
