"""Programs that derive data of the package. They are not installed."""
