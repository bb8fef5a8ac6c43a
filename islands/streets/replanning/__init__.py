"""Plans apart from their maps: finding them again on another, and telling what has changed."""
