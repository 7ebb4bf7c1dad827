"""The labeling problem. Nothing here knows of formulas or gadgets: that is what makes agreement evidence."""
