"""Derives `reduction/styles/tiles/tiles.toml` from the blocks that `search` lists."""
