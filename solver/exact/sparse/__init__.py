"""The exact engine for maps whose labels have few neighbours, such as reductions.

It minimises the *loss*: by how much the labels' ranges fall short of the longest that each could have alone. The bound
on the total is the sum of those longest ranges, less a proven least loss. All sums are whole ticks.

The stages, and why none of them overstates the least loss:

1. `label_network` lists each label's candidate ranges, among which some optimum chooses (the paper's Lemma 4). Two of
   them overlap in a conflict just if they hold a common *atom*. That is a `network`, in which each *node* has to take
   one of its *states*.
2. `elimination` merges neighbouring nodes while they stay small. It drops a combination of their states only for one
   that fits wherever it does and loses no more. What all states of a node lose is counted at once.
3. What is left falls into connected parts, each a `kernel`. Their least losses add up. A kernel's lower bound is
   raised in `Kernel.prove` alone, by three arguments, which `strategy` tries in turn:

   - `prices`: let nodes buy atoms, and not share them. That allows more choices, so the least loss cannot rise.
     `pricing` looks for good prices.
   - `beam_search`: merge all nodes, keeping only promising states. Each choice either survives, or uses a dropped
     state, whose bound by prices is remembered.
   - `maxsat`: a SAT solver refutes that certain nodes are all at their best, so one of them pays.

`engine` runs the stages. docs/solvers.md follows one small map through them.
"""
