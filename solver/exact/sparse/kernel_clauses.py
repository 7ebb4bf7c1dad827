"""The nodes that elimination leaves, as clauses.

There is a variable for each atom of each link, true if the link's first label holds it, and one for each state
of each node. A state implies its atoms.
"""

from __future__ import annotations

from maxtotal.solver.exact.sparse.elimination import Network
from maxtotal.solver.exact.sparse.loss_tables import TIE
from maxtotal.solver.model import Bools, Ints


class Encoding:
    """Clauses for those states of ``nodes`` that lose less than ``below``.

    ``choices[k]`` lists the ``loss, variable`` of node k's states. No clause yet demands that one is taken.
    """

    def __init__(self, network: Network, nodes: Ints, below: float) -> None:
        self._network, self._nodes = network, nodes
        self.clauses: list[list[int]] = []
        self.choices: list[list[tuple[int, int]]] = []
        self.variables = 0
        first_atom: dict[int, int] = {}
        for node in nodes.tolist():
            links = network.ports[node, : network.arity[node]].tolist()
            for link in links:
                if link not in first_atom:
                    first_atom[link] = self.variables + 1
                    self.variables += int(network.atoms[link])
            self.choices.append([])
            for state in network.shelf.tables[network.table[node]].states:
                if state.loss >= below:
                    break
                taken = self.new_variable()
                self.choices[-1].append((state.loss, taken))
                self.clauses += [[-taken, sign * (first_atom[links[port]] + atom)] for port, atom, sign in state.holds]

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def demands(self) -> list[list[int]]:
        """Every node takes one of its states."""
        return [[taken for _, taken in choice] for choice in self.choices]

    def levels(self) -> list[tuple[int, list[int]]]:
        """Weighted clauses, such that a node's loss is the weight of those that it breaks, or less by rounding."""
        found = []
        for choice in self.choices:
            paid = 0
            for count, (loss, _) in enumerate(choice):
                if loss - paid >= TIE:
                    found.append((loss - paid, [taken for _, taken in choice[:count]]))
                    paid = loss
        return found

    def read(self, model: Bools, value: Ints) -> int:
        """Set the links' values from a model, and return the loss that they cause.

        A link takes the value of the state at its first end. The second end then holds at least what its state does.
        """
        network = self._network
        tables = [network.shelf.tables[number] for number in network.table[self._nodes].tolist()]
        ports = network.ports[self._nodes]
        for table, links, choice in zip(tables, ports.tolist(), self.choices, strict=True):
            state = table.states[next(k for k, (_, taken) in enumerate(choice) if model[taken])]
            for port, link, chosen in zip(table.ports, links, state.values, strict=False):
                if not port.second:
                    value[link] = chosen
        entries = network.entry(ports, value).tolist()
        return sum(int(table.loss.flat[entry]) for table, entry in zip(tables, entries, strict=True))
