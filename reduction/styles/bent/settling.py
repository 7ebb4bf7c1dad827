"""Make a drawing exact, by damped Gauss–Newton steps.

It is exact when each link is one pitch long, each wire leaves its ports in their directions, each label of a wire
bends by the mean of its two links' prices, no price is too high, and all other pairs of labels are clear.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, vstack
from scipy.sparse.linalg import splu

from maxtotal.reduction.gadgets.blocks import MAX_PRICE
from maxtotal.reduction.styles.bent.assembly import Assembly
from maxtotal.solver.model import Floats, Ints

CLEARANCE = 1.03
"""Pitches between labels that are not linked. Even at the largest margin, conflicts end at 1.011."""

EXACT = 2e-11
"""What may be left of an equation, in pitches or radians. Coordinates of 10,000 pitches are known to 2e-12."""

_HIGHEST = math.radians(MAX_PRICE - 0.5)
_ROOM = 0.03
"""An inequality is enforced from this far before its limit."""

_LONGEST_MOVE = 0.35
_PATIENCE = 5


class Settled(NamedTuple):
    """``strain`` is, for each wire, how far it is from exact; all 0 if the drawing is."""

    state: Assembly
    strain: Floats


def _picked(rows: Ints, columns: int) -> Any:
    return csr_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), shape=(len(rows), columns))


class _System:
    """The unknowns are x and y of each block and bead, each block's angle, and the price of each inner link."""

    def __init__(self, state: Assembly) -> None:
        frame, first, self._blocks = state.frame, state.first_link, len(state.centre)
        self._movers = self._blocks + len(state.beads)
        self._ends = np.column_stack([first[:-1], first[1:] - 1])
        self.inner = np.setdiff1d(np.arange(first[-1]), self._ends)
        self.size = 2 * self._movers + self._blocks + len(self.inner)
        self._mover = np.append(frame.body, self._blocks + np.arange(len(state.beads)))
        # Turning a large block moves its labels far, so its angle is counted in units that allow for that.
        self._lever = np.sqrt(1 + np.bincount(frame.body, np.abs(frame.offset) ** 2))
        self._price = _picked(2 * self._movers + self._blocks + np.arange(len(self.inner)), self.size)
        self._of_link = _picked(self.inner, first[-1]).T @ self._price

    def first_prices(self, state: Assembly) -> Floats:
        bend, prices = np.zeros(len(state.links) + 1), np.zeros(len(state.links))
        bend[state.arriving + 1] = np.angle(state.steps[state.arriving + 1] / state.steps[state.arriving])
        prices[self.inner] = np.clip((bend[self.inner] + bend[self.inner + 1]) / 2, -_HIGHEST, _HIGHEST)
        prices[self._ends] = state.frame.price * [1, -1]
        return prices

    def residuals(self, state: Assembly, prices: Floats) -> Floats:
        """Of each link's length, each bead's bend, and each port's direction."""
        steps, at, frame = state.steps, state.arriving, state.frame
        bends = np.angle(steps[at + 1] / steps[at]) - (prices[at] + prices[at + 1]) / 2
        leaving = steps[self._ends] * [1, -1] * np.exp(-1j * (state.angle[frame.node] + frame.direction))
        return np.concatenate([np.log(np.abs(steps)), bends, np.angle(leaving).ravel()])

    def jacobian(self, state: Assembly, pairs: Ints, dear: Ints) -> Any:
        """Of the residuals, then of the logarithms of the pairs' distances, then of the ``dear`` inner prices."""
        body, labels, at = state.frame.body, np.arange(len(state)), state.arriving
        arm = 1j * (state.points[: len(body)] - state.centre[body]) / self._lever[body]
        rows = np.concatenate([labels, labels, labels[: len(body)]])
        columns = np.concatenate([2 * self._mover, 2 * self._mover + 1, 2 * self._movers + body])
        motion = csr_array(
            (np.append(np.repeat([1, 1j], len(labels)), arm), (rows, columns)), shape=(len(labels), self.size)
        )
        # The logarithm of the step from one label to another has its length and its direction as its two parts.
        i, j = np.vstack([state.links, pairs]).T
        change = diags_array(1 / (state.points[j] - state.points[i])) @ (motion[j] - motion[i])
        length, heading, links, node = change.real, change.imag, len(state.links), state.frame.node.ravel()
        bends = heading[at + 1] - heading[at] - (self._of_link[at] + self._of_link[at + 1]) / 2
        ports = heading[self._ends.ravel()] - diags_array(1 / self._lever[node]) @ _picked(
            2 * self._movers + node, self.size
        )
        return vstack([length[:links], bends, ports, length[links:], self._price[dear]], format="csr")

    def moved(self, state: Assembly, prices: Floats, change: Floats) -> tuple[Assembly, Floats]:
        shift, turn, dearer = np.split(change, [2 * self._movers, 2 * self._movers + self._blocks])
        shift, prices = shift.view(complex), prices.copy()
        prices[self.inner] += dearer
        centre, beads = state.centre + shift[: self._blocks], state.beads + shift[self._blocks :]
        return replace(state, centre=centre, angle=state.angle + turn / self._lever, beads=beads), prices

    def strain(self, state: Assembly, residuals: Floats, pairs: Ints, dear: Ints) -> Floats:
        """The largest residual at each wire. Blocks that are too close strain their wires."""
        wire = np.arange(len(state.count))
        of_link, of_label = (
            wire.repeat(state.count + 1),
            np.append(np.zeros(len(state.frame.body), np.int64), wire.repeat(state.count)),
        )
        at_block = np.zeros(self._blocks, np.int64)
        at_block[state.frame.node] = wire[:, None]
        of_label[: len(state.frame.body)] = at_block[state.frame.body]
        owner = np.concatenate(
            [of_link, of_link[state.arriving], wire.repeat(2), of_label[pairs.max(axis=1)], of_link[self.inner[dear]]]
        )
        strain = np.full(len(wire), EXACT)
        np.maximum.at(strain, owner, np.abs(residuals))
        return strain


def settle(state: Assembly, steps: int) -> Settled:
    """Move to the nearest exact drawing with the same labels, or stop where the steps no longer help."""
    system = _System(state)
    prices, history = system.first_prices(state), [math.inf]
    solve, jacobian, active = None, None, None
    for _ in range(steps + 1):
        pairs = state.strangers(CLEARANCE + _ROOM)
        distance, price = np.abs(np.diff(state.points[pairs], axis=1)).ravel(), prices[system.inner]
        dear = np.flatnonzero(np.abs(price) > _HIGHEST - _ROOM)
        equations = system.residuals(state, prices)
        within = distance.min(initial=2) >= CLEARANCE and np.abs(price).max(initial=0) <= _HIGHEST
        if within and np.abs(equations).max(initial=0) < EXACT:
            return Settled(state, np.zeros(len(state.count)))
        if within and np.abs(equations).max() < _ROOM / 10:  # the last steps need not mind what is merely near a limit
            pairs, distance, dear = pairs[:0], distance[:0], dear[:0]
        excess = price[dear] - np.copysign(_HIGHEST - _ROOM, price[dear])
        residuals = np.concatenate([equations, np.log(distance / (CLEARANCE + _ROOM)), excess])
        history.append(error := float(np.linalg.norm(residuals)))
        if len(history) > steps or (len(history) > _PATIENCE + 2 and error > 0.7 * min(history[:-_PATIENCE])):
            break
        # While the error falls fast, the last factors still serve.
        if solve is None or active != (pairs.tobytes(), dear.tobytes()) or error > history[-2] / 8:
            jacobian, active = system.jacobian(state, pairs, dear), (pairs.tobytes(), dear.tobytes())
            damping = min(0.03 * float(np.abs(residuals).max()), 3e-3) + 1e-12
            normal = (jacobian @ jacobian.T + damping * eye_array(len(residuals))).tocsc()
            solve = splu(
                normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1, options={"SymmetricMode": True}
            ).solve
        change = -(solve(residuals) @ jacobian)
        state, prices = system.moved(state, prices, change * min(1, _LONGEST_MOVE / np.abs(change).max()))
    return Settled(state, system.strain(state, residuals, pairs, dear))
