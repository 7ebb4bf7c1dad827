"""The order in which the nodes of a net are laid out: each is added on the outside of those before it.

The *boundary* lists the edges that leave the nodes so far, counterclockwise. A node may be next if the edges that it
hangs on follow each other there. Then its wires close no other edge in. In graph drawing this is a shelling order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from maxtotal.reduction.search.composing.nets import Joint, Net
from maxtotal.reduction.search.composing.variants import Variants, variants_of
from maxtotal.reduction.search.goal import Goal

_SAME_SIDE = np.eye(2, dtype=bool)


@dataclass(frozen=True, eq=False)
class Stage:
    """Adding one node. Its ports are first the edges that it is ``joined`` by, and then the ``fresh`` ones.

    ``boundary`` is that after the stage. ``closing`` has the pairs of its edges that lead to one node, and so will
    close a ring.
    """

    joined: Sequence[int]
    fresh: Sequence[int]
    variants: Variants
    boundary: Sequence[int]
    closing: Sequence[tuple[int, int]]


def final_edge(port: int) -> int:
    """The edge that ends as this port of the gadget. Those of a net are not negative."""
    return -1 - port


def _shared(joint: Joint, boundary: Sequence[int]) -> list[int]:
    return [edge for edge in joint.edges if edge in boundary]


def _hung(joint: Joint, boundary: list[int]) -> tuple[Joint, list[int]] | None:
    """The node with the edges that it hangs on as its first, and the new boundary; or None if it may not be next."""
    shared = _shared(joint, boundary)
    for edge in shared:
        turned = joint.starting_with(edge)
        after = boundary.index(edge) + 1
        ending_with_edge = boundary[after:] + boundary[:after]
        staying = ending_with_edge[: -len(shared)]
        leaving = ending_with_edge[-len(shared) :]
        if list(turned.edges[: len(shared)]) == leaving[::-1]:
            return turned, staying + list(turned.edges[len(shared) :])
    return None


def _closing(waiting: Sequence[Joint], boundary: Sequence[int]) -> list[tuple[int, int]]:
    all_shared = (_shared(joint, boundary) for joint in waiting)
    return [(shared[0], shared[1]) for shared in all_shared if len(shared) > 1]


def _next_node(waiting: Sequence[Joint], boundary: list[int]) -> tuple[Joint, Joint, list[int]]:
    """A node, and what `_hung` gives for it. Best is one that closes a ring, and then one that prepares for that."""
    choices = [(joint, *hung) for joint in waiting if (hung := _hung(joint, boundary))]

    def urgency(choice: tuple[Joint, Joint, list[int]]) -> tuple[int, int]:
        joint, _, after = choice
        others = [other for other in waiting if other is not joint]
        return len(_shared(joint, boundary)), len(_closing(others, after))

    return max(choices, key=urgency)


def stages_of(net: Net, goal: Goal, random: Random) -> Iterator[Stage]:
    """After the nodes, each outer edge gets a block of two ports, which gives it the price that the goal asks for."""
    waiting = random.sample(net.joints, len(net.joints))
    first = waiting.pop()
    boundary = list(first.edges)
    yield Stage((), first.edges, variants_of(first.relation), boundary, ())
    while waiting:
        chosen, joint, after = _next_node(waiting, boundary)
        waiting.remove(chosen)
        count = len(_shared(joint, boundary))
        boundary = after
        variants = variants_of(joint.relation)
        yield Stage(joint.edges[:count], joint.edges[count:], variants, boundary, _closing(waiting, boundary))
    for port, outer in enumerate(net.outer):
        boundary = [final_edge(port) if edge == outer else edge for edge in boundary]
        yield Stage([outer], [final_edge(port)], variants_of(_SAME_SIDE, goal.prices[port]), boundary, ())
