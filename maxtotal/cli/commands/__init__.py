"""One module for each command, which is imported when that command is asked for."""
