"""Move a drawing that is nearly right until it is exact. No label is added or taken out.

Lengths are in *pitches*: one is a label's diagonal, the distance at which two labels just meet. The proof needs five
things of a drawing. Three are equations, and two are limits:

    length     each link of a wire is one pitch long
    bend       each bead (a wire's label) bends by the mean of its two links' prices
    port       each wire leaves its blocks in the directions of their ports
    clearance  labels that are not linked stay `CLEARANCE` apart, so that they never meet
    price      no price is above `_HIGHEST_PRICE`, so that breaking a wire loses `blocks.GAP` or more

The second is what lets a wire bend. A bead that bends left by b has a range of 180° + b on its right, or of 180° − b on
its left, and neighbours take opposite sides. So a wire's two states are equally good if the alternating sum of its
bends is 0. Three beads with the link prices 0°, 45°, 45°, 0° bend by 22.5°, 45° and 22.5°: a right angle, whose
alternating sum is 0. In general the inner prices cancel in that sum, and the blocks account for those at the ports.

The unknowns are the place of each bead, the place and the angle of each block, which is rigid, and the price of each
inner link. A wire's two end links have the prices of their ports.

There are more unknowns than equations, and so many exact drawings. Each step goes towards the nearest: it is the
least change that would make all residuals 0 if they were linear. That is the Gauss–Newton method for an
underdetermined system, with Levenberg and Marquardt's damping. Limits are handled by an active set: one that is broken,
or nearly so, counts for this step as an equation that holds the value `_ROOM` inside the limit.

Invariant: a drawing is called exact only after all five conditions have been measured on it, the equations to within
`EXACT`. The prices are then dropped, since the bends imply them. That wires do not cross follows from the clearance.
Whether a wire negates its value depends on its number of beads alone, which `tightening` has fixed before.

The steps need not converge, and do not if a wire has too few labels for its way. Then the residuals tell `tightening`
which wires to make longer.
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

_HIGHEST_PRICE = math.radians(MAX_PRICE - 0.5)
"""Half a degree less than the proof allows, so that rounding cannot matter."""

_ROOM = 0.03
"""Pitches or radians. A value that is this near to its limit is pushed back, lest the next step break the limit."""

_NEARLY_EXACT = _ROOM / 10
"""Once the residuals are this small, so are the steps. They can then ignore limits that are near but not broken."""

_LONGEST_MOVE = 0.35
"""Of any unknown in one step. The linear model holds for a fraction of a pitch, and no label may jump over a wire."""

_PATIENCE = 5
_PROGRESS = 0.7
"""The steps have stalled if the last `_PATIENCE` of them have not brought the error down to this share."""

_FAST = 8
"""While each step divides the error by this much, the last Jacobian and its factors still serve (the chord method)."""

_DAMPING_PER_RESIDUAL = 0.03
_MOST_DAMPING = 3e-3
_LEAST_DAMPING = 1e-12
"""Damping keeps a step short where equations contradict each other. It fades with the largest residual, so that the
last steps converge as fast as Newton's. A little always stays, since equations may depend on each other."""

Sparse = Any
"""One of SciPy's sparse arrays."""


class Settled(NamedTuple):
    """``strain`` is, for each wire, how far it is from exact; all 0 if the drawing is."""

    state: Assembly
    strain: Floats

    @property
    def is_exact(self) -> bool:
        return not self.strain.any()


class _ActiveSet(NamedTuple):
    """The limits that count as equations: ``close`` pairs of labels, and ``dear`` links by their place among the
    inner ones. ``residuals`` has one for each of those, in this order. ``hold`` says that no limit is broken."""

    close: Ints
    dear: Ints
    residuals: Floats
    hold: bool

    @classmethod
    def of(cls, state: Assembly, inner_prices: Floats) -> _ActiveSet:
        close = state.strangers(CLEARANCE + _ROOM)
        distance = np.abs(np.diff(state.points[close], axis=1)).ravel()
        too_close = np.log(distance / (CLEARANCE + _ROOM))

        dear = np.flatnonzero(np.abs(inner_prices) > _HIGHEST_PRICE - _ROOM)
        too_dear = inner_prices[dear] - np.copysign(_HIGHEST_PRICE - _ROOM, inner_prices[dear])

        hold = (distance >= CLEARANCE).all() and (np.abs(inner_prices) <= _HIGHEST_PRICE).all()
        return cls(close, dear, np.concatenate([too_close, too_dear]), bool(hold))

    def emptied(self) -> _ActiveSet:
        return self._replace(close=self.close[:0], dear=self.dear[:0], residuals=self.residuals[:0])

    def has_same_limits(self, other: _ActiveSet) -> bool:
        return np.array_equal(self.close, other.close) and np.array_equal(self.dear, other.dear)


def _selector(columns: Ints, width: int) -> Sparse:
    """The matrix whose row k has a single 1, in column ``columns[k]``."""
    return csr_array((np.ones(len(columns)), columns, np.arange(len(columns) + 1)), shape=(len(columns), width))


class _System:
    """The equations of a drawing, and their derivatives.

    The vector of unknowns has three parts. First come x and y of each *mover*, that is of each block and then of each
    bead. Then come the blocks' angles, and last the prices of the ``inner`` links.
    """

    def __init__(self, state: Assembly) -> None:
        frame = state.frame
        links = len(state.links)
        self.inner = np.setdiff1d(np.arange(links), state.end_links)
        self._blocks = len(state.centre)
        self._first_angle = 2 * (self._blocks + len(state.beads))
        self._first_price = self._first_angle + self._blocks
        self._unknowns = self._first_price + len(self.inner)
        # Turning a large block moves its labels far. So its unknown is the angle times this lever, and a change of 1
        # in any unknown moves labels by about a pitch.
        self._lever = np.sqrt(1 + np.bincount(frame.body, np.abs(frame.offset) ** 2))
        # The derivatives of the inner links' prices, and of all links' prices, by the unknowns.
        self._inner_price = _selector(self._first_price + np.arange(len(self.inner)), self._unknowns)
        self._link_price = _selector(self.inner, links).T @ self._inner_price

    def first_prices(self, state: Assembly) -> Floats:
        """A price for each link. An inner one starts with the mean of the bends at its two ends."""
        bend_at_tail = np.zeros(len(state.links) + 1)
        bend_at_tail[state.arriving + 1] = state.bends
        mean_bend = (bend_at_tail[self.inner] + bend_at_tail[self.inner + 1]) / 2
        prices = np.zeros(len(state.links))
        prices[self.inner] = np.clip(mean_bend, -_HIGHEST_PRICE, _HIGHEST_PRICE)
        # A port's price is given looking out of its block. The last link runs the other way, which swaps the sides.
        prices[state.end_links] = state.frame.price * [1, -1]
        return prices

    @staticmethod
    def residuals(state: Assembly, prices: Floats) -> Floats:
        """Of each link's length, each bead's bend, and each port's direction. A length of 1 has the logarithm 0."""
        lengths = np.log(np.abs(state.steps))
        bends = state.bends - (prices[state.arriving] + prices[state.arriving + 1]) / 2
        return np.concatenate([lengths, bends, state.port_kinks.ravel()])

    def _motion(self, state: Assembly) -> Sparse:
        """The derivative of each label's place, as a complex number, by the unknowns."""
        body = state.frame.body
        labels = np.arange(len(state))
        in_blocks = labels[: len(body)]
        by_shift = np.repeat([1, 1j], len(labels))
        by_turn = 1j * (state.points[in_blocks] - state.centre[body]) / self._lever[body]
        rows = np.concatenate([labels, labels, in_blocks])
        columns = np.concatenate([2 * state.mover, 2 * state.mover + 1, self._first_angle + body])
        return csr_array((np.append(by_shift, by_turn), (rows, columns)), shape=(len(labels), self._unknowns))

    def jacobian(self, state: Assembly, active: _ActiveSet) -> Sparse:
        """The derivatives of the `residuals`, and then of the active set's."""
        # For the step z from one label to another, log z = log |z| + i · heading. So dz / z has the derivative of a
        # length's residual as its real part, and that of the heading as its imaginary part.
        motion = self._motion(state)
        tail, head = np.vstack([state.links, active.close]).T
        logarithm = diags_array(1 / (state.points[head] - state.points[tail])) @ (motion[head] - motion[tail])
        length = logarithm.real
        heading = logarithm.imag

        before = state.arriving
        after = before + 1
        bends = heading[after] - heading[before] - (self._link_price[before] + self._link_price[after]) / 2

        block = state.frame.node.ravel()
        block_angle = diags_array(1 / self._lever[block]) @ _selector(self._first_angle + block, self._unknowns)
        ports = heading[state.end_links.ravel()] - block_angle

        links = len(state.links)
        return vstack([length[:links], bends, ports, length[links:], self._inner_price[active.dear]], format="csr")

    def moved(self, state: Assembly, prices: Floats, change: Floats) -> tuple[Assembly, Floats]:
        """The drawing and the prices after a change of the unknowns."""
        shift, turn, dearer = np.split(change, [self._first_angle, self._first_price])
        block_shift, bead_shift = np.split(shift.view(complex), [self._blocks])
        prices = prices.copy()
        prices[self.inner] += dearer
        angle = state.angle + turn / self._lever
        return replace(state, centre=state.centre + block_shift, angle=angle, beads=state.beads + bead_shift), prices

    def strain(self, state: Assembly, residuals: Floats, active: _ActiveSet) -> Floats:
        """The largest residual at each wire. A block that is too close to another strains one of its wires."""
        wires = np.arange(len(state.count))
        wire_of_link = wires.repeat(state.count + 1)
        wire_of_block = np.zeros(self._blocks, np.int64)
        wire_of_block[state.frame.node] = wires[:, None]
        wire_of_label = np.append(wire_of_block[state.frame.body], state.wire_of_bead)
        wire_of_residual = [
            wire_of_link,  # lengths
            state.wire_of_bead,  # bends
            wires.repeat(2),  # ports
            wire_of_label[active.close.max(axis=1)],  # the later label is the bead, if either is one
            wire_of_link[self.inner[active.dear]],
        ]
        strain = np.full(len(wires), EXACT)  # never 0, which would say that the drawing is exact
        np.maximum.at(strain, np.concatenate(wire_of_residual), np.abs(residuals))
        return strain


class _LinearModel:
    """The equations as if they were linear, with the Jacobian J. For residuals r, the step is −Jᵀ (J Jᵀ + λI)⁻¹ r."""

    def __init__(self, jacobian: Sparse, active: _ActiveSet, residuals: Floats) -> None:
        self.active = active
        self._jacobian = jacobian
        damping = min(_DAMPING_PER_RESIDUAL * float(np.abs(residuals).max()), _MOST_DAMPING) + _LEAST_DAMPING
        normal = (jacobian @ jacobian.T + damping * eye_array(len(residuals))).tocsc()
        # The matrix is symmetric and positive definite, so it needs no pivoting. It is too sparse for supernodes.
        self._factors = splu(
            normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1, options={"SymmetricMode": True}
        )

    def step(self, residuals: Floats) -> Floats:
        change = -(self._factors.solve(residuals) @ self._jacobian)
        return change * min(1, _LONGEST_MOVE / np.abs(change).max())


def _has_stalled(errors: list[float]) -> bool:
    earlier = errors[:-_PATIENCE]
    return len(earlier) > 1 and errors[-1] > _PROGRESS * min(earlier)


def settle(state: Assembly, steps: int) -> Settled:
    """Move to an exact drawing nearby. Give up when the drawing has been measured so many times, or has stalled."""
    system = _System(state)
    prices = system.first_prices(state)
    errors: list[float] = []
    model = None
    while True:
        equations = system.residuals(state, prices)
        active = _ActiveSet.of(state, prices[system.inner])
        worst = np.abs(equations).max(initial=0)
        if active.hold and worst < EXACT:
            return Settled(state, np.zeros(len(state.count)))
        if active.hold and worst < _NEARLY_EXACT:
            active = active.emptied()

        residuals = np.concatenate([equations, active.residuals])
        errors.append(float(np.linalg.norm(residuals)))
        if len(errors) >= steps or _has_stalled(errors):
            return Settled(state, system.strain(state, residuals, active))

        falls_fast = len(errors) > 1 and errors[-1] <= errors[-2] / _FAST
        if model is None or not falls_fast or not active.has_same_limits(model.active):
            model = _LinearModel(system.jacobian(state, active), active, residuals)
        state, prices = system.moved(state, prices, model.step(residuals))
