"""The exact engine for maps whose labels have few neighbours, such as reductions.

It minimises the *loss*: by how much each label's range falls short of its longest candidate. The bound on the total is
the sum of those longest candidates, less a proven least loss. All sums are whole ticks, and so exact. The angles were
rounded to ticks before, and `solver.solve` adds to the bound what that may have cost.

The stages, and why none of them overstates the least loss:

1. `label_network` takes each label's `candidates`: ranges among which some optimum chooses. That is the paper's
   Lemma 4, in the sharper form that `take_overs` argues. Two of them overlap in a conflict just if they hold a common
   *atom*. The result is a `network`, in which each *node* has to take one of its *states*.
2. `elimination` merges neighbouring nodes while they stay small. It drops a combination of their states only for one
   that fits wherever it does and loses no more. What all states of a node lose is counted at once.
3. `dead_ends` drops states that some optimum does without, and `simplification` the atoms that then decide nothing.
   `shrinking` repeats this and the merges while they help each other. At the end, `two_valued` gives each wire two
   values. All of these keep the least loss as it is.
4. What is left falls into connected parts, each a `kernel`. Their least losses add up. A kernel's lower bound starts as
   the sum of its nodes' least losses. It is raised in `Kernel.prove` alone, by three arguments, which `strategy` tries
   in turn:

   - `prices`: let nodes buy atoms, and not share them. That allows more choices, so the least loss cannot rise.
     `pricing` looks for good prices.
   - `beam_search`: merge all nodes, keeping only promising states. Each choice either survives, or uses a dropped
     state, whose bound by prices is remembered. Before a run, `consistency` drops the states with which no choice can
     stay within the run's limit. If it drops any, the run can prove no more than that the limit is passed.
   - `maxsat`: a SAT solver refutes that certain nodes are all at their best, so one of them pays.

A search may ignore every choice that is no better than the best one found. So `Kernel.prove` caps each bound at that
choice's loss, and a search offers what it has found before it proves anything.

`engine` runs the stages. docs/solvers.md follows one small map through them.
"""
