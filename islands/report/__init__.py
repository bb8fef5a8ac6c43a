"""What people look at: live progress, summaries and the page."""
