"""The job file: all that makes a plan, in TOML, to keep, to share and to run again."""
