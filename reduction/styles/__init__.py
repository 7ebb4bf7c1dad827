"""A folder for each construction. `interface` says what one provides, and `table` lists them."""
