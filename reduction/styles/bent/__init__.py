"""The bent style: small blocks, and wires that bend freely. From a formula to a graph of blocks, and on to anchors."""
