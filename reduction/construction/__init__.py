"""From a layout to labels and the threshold K, and between assignments and labelings."""
