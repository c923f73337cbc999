"""The `wellfront` command."""
