"""What a problem and an answer are. Knows no search and no files."""
