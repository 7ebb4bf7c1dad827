"""The bent style: small blocks, and wires that bend freely. docs/bent.md has its proof, and `lemmas` checks the facts.

The paper's chains are straight, and its turns cost many labels. Here a chain, called a *wire*, may bend. A label that
bends by b has 180° + b on the outside of the bend and 180° − b on the inside, which would favour one truth value. So
each link gets a *price*, an angle, and each label has to bend by the mean of its two links' prices. What a bend gains
at one label is then lost at its neighbours, and the wire has the same total in both states. Prices are only this
bookkeeping: the map does not show them, and the solver's prices are another thing. What is hard is to find anchors for
which such prices exist.

A formula becomes a map in these steps, which `planning` starts:

    block_graph   which blocks there are, and which wires join them, with no crossing of wires
    sketch        a first drawing with much room: a disc for each block, and a polyline for each wire
    assembly      the same as labels, whose links are only roughly one pitch long
    shrinking     a simulation pulls that together, and takes out the labels that a wire no longer needs
    tightening    fixes each wire's number of labels, and calls on
    settling      which solves for anchors and prices that meet all conditions exactly
    placement     unit squares at the anchors, K, and the gadget map

Only the end has to be right. Each step before `settling` is a heuristic, and its result is a starting point.
"""
