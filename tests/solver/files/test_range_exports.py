"""The exports with a variable for each candidate range, and the integer cost that tells a formula's answer."""

import io
import math
import sys
from itertools import combinations, product

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

import maxtotal
from maxtotal.solver.files.range_model import RangeModel
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from tests.peers import highs_solution, outside
from tests.samples import chain, random_map, squares

MAPS = {
    "scattered": (random_map(4, 5), False),
    "occluding": (random_map(4, 4, room=1.6), True),
    "hiding": (squares((0, 0), (0.3, 0.2), (0.1, 0.5)), True),
    "apart": (squares((0, 0), (9, 9)), False),
    "chain": (chain(6), False),
}
FORMULAS = {True: maxtotal.Formula([[1, 2], [-1]]), False: maxtotal.Formula([[1, 2], [-1], [-2]])}


def by_rc2(model):
    return outside(sys.executable, "-m", "pysat.examples.rc2", "-vv", "-l", "div", "-a", "-x", "-m", model)


def by_clasp(model):
    return outside("clasp", "--opt-strategy=usc,oll,stratify", "--quiet=1", model, check=False, timeout=60)


def by_toulbar2(model):
    return outside("toulbar2", model, "-s")


def by_highs(model):
    highs_solution(model, solution := model.with_suffix(".sol"))
    return solution.read_text()


def by_glpk(model):
    """Its raw form has no names, so the model has to be told by its size."""
    outside("glpsol", "--lp", model, "-w", solution := model.with_suffix(".sol"))
    return solution.read_text()


def read_metis(path):
    """The graph, after holding the file to the rules of METIS's manual and of KaMIS's checker."""
    header, *lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("%")]
    vertices, edges, code = map(int, header)
    assert (len(lines), code) == (vertices, 10)
    graph = networkx.DiGraph()
    for vertex, words in enumerate(lines, 1):
        weight, *neighbours = map(int, words)
        assert weight >= 0
        assert neighbours == sorted(set(neighbours) - {vertex})
        graph.add_node(vertex, weight=weight)
        graph.add_edges_from((vertex, other) for other in neighbours)
    assert sorted(graph) == list(range(1, vertices + 1))
    assert graph.number_of_edges() == 2 * edges == 2 * graph.to_undirected().number_of_edges()
    return graph.to_undirected()


def by_networkx(model):
    """An independent set is a clique of the complement. It is written as KaMIS does."""
    graph = read_metis(model)
    complement = networkx.complement(graph)
    complement.add_nodes_from(graph.nodes(data=True))
    chosen, _ = networkx.max_weight_clique(complement)
    return "".join(f"{int(vertex in chosen)}\n" for vertex in sorted(graph))


SOLVERS = [
    ("wcnf", by_rc2),
    ("wcnf22", by_rc2),
    ("wcnf", by_toulbar2),
    ("opb", by_clasp),
    ("wcsp", by_toulbar2),
    ("lp", by_glpk),
    ("mps", by_highs),
    ("metis", by_networkx),
]


def path_for(folder, kind):
    return folder / f"map.{kind.rstrip('2')}"


@pytest.mark.parametrize(("kind", "solver"), SOLVERS, ids=lambda value: getattr(value, "__name__", value))
@pytest.mark.parametrize("name", MAPS)
def test_outside_solvers_reach_our_optimum(tmp_path, name, kind, solver):
    instance, allow_occlusion = MAPS[name]
    path = path_for(tmp_path, kind)
    written = maxtotal.export(instance, path, kind, model="ranges", allow_occlusion=allow_occlusion)
    labeling = maxtotal.read_solution(io.StringIO(solver(path)), instance, allow_occlusion=allow_occlusion)
    assert maxtotal.check(instance, labeling, allow_occlusion=allow_occlusion).valid
    best = maxtotal.solve(instance, allow_occlusion=allow_occlusion).value
    assert written.rounding < 1e-4
    assert labeling.total == pytest.approx(best, abs=written.rounding + 1e-6)


@given(st.integers(0, 10**6), st.booleans())
def test_cliques_and_edges_forbid_just_the_pairs_that_the_geometry_does(seed, allow_occlusion):
    instance = random_map(seed, 3, room=1.8)
    model = RangeModel(problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion))
    edges = set(map(tuple, model.edges().tolist()))
    assert {pair for clique in model.cliques() for pair in combinations(clique, 2)} == edges
    for pair in list(combinations(range(len(model.rows)), 2))[:: 1 + len(model.rows) ** 2 // 20]:
        bits = "".join(str(int(variable in pair)) for variable in range(len(model.rows)))
        try:
            labeling = maxtotal.read_solution(
                io.StringIO(f"v {bits}"), instance, allow_occlusion=allow_occlusion, model="ranges"
            )
            compatible = maxtotal.check(instance, labeling, allow_occlusion=allow_occlusion).valid
        except maxtotal.InputError as error:
            assert "2 separate ranges" in str(error)
            compatible = False
        assert compatible == (pair not in edges)


def least_cost(path, kind):
    if kind == "wcnf":
        with RC2Stratified(WCNF(from_file=str(path)), adapt=True, exhaust=True, minz=True) as solver:
            solver.compute()
            return solver.cost
    if kind == "opb":
        return int([line for line in by_clasp(path).splitlines() if line.startswith("o ")][-1][2:])
    return int(by_toulbar2(path).split("Optimum: ")[1].split()[0])


@pytest.mark.parametrize(("kind", "model"), [*product(["wcnf", "opb", "wcsp"], ["ranges"]), ("wcsp", None)])
@pytest.mark.parametrize("style", ["compact", "bent"])
@pytest.mark.parametrize("satisfiable", FORMULAS)
def test_the_threshold_cost_tells_the_answer(tmp_path, satisfiable, style, kind, model):
    instance = maxtotal.reduce(FORMULAS[satisfiable], style=style).instance
    written = maxtotal.export(instance, path := path_for(tmp_path, kind), kind, model=model)
    assert (least_cost(path, kind) <= written.threshold_cost) == satisfiable


@pytest.mark.parametrize("model", ["atoms", "ranges"])
@pytest.mark.parametrize("satisfiable", FORMULAS)
@pytest.mark.filterwarnings("ignore:at a unit")
def test_at_any_unit_the_threshold_cost_is_right_or_withheld(tmp_path, satisfiable, model):
    instance = maxtotal.reduce(FORMULAS[satisfiable], style="bent").instance
    costs = []
    for unit in (1.0, 0.37, 0.11, 0.043, 0.017, 0.0031):
        cost = maxtotal.export(instance, tmp_path / "map.wcnf", "wcnf", model=model, unit=unit).threshold_cost
        costs.append(cost)
        if cost is not None:
            assert (least_cost(tmp_path / "map.wcnf", "wcnf") <= cost) == satisfiable
    assert costs[0] is None
    assert costs[-1] is not None


def test_units_that_are_too_coarse_or_too_fine_get_a_warning(tmp_path):
    instance = maxtotal.reduce(FORMULAS[True], style="bent").instance
    with pytest.warns(UserWarning, match="may hide the formula's answer"):
        maxtotal.export(instance, tmp_path / "map.wcnf", "wcnf", unit=1)
    with pytest.warns(UserWarning, match=r"past toulbar2's limit of 5e\+17"):
        maxtotal.export(chain(2), tmp_path / "map.wcnf", "wcnf", unit=1e-17)
    with pytest.warns(UserWarning, match="past KaMIS's limit"):
        maxtotal.export(instance, tmp_path / "map.graph", "metis", unit=1e-9)


@pytest.mark.parametrize("kind", ["lp", "mps", "wcnf", "wcnf22", "wcsp", "opb", "metis"])
@pytest.mark.parametrize("instance", [maxtotal.Instance([]), squares((0, 0), (0, 0))], ids=["empty", "never shown"])
def test_a_map_without_ranges_is_exported(tmp_path, instance, kind):
    written = maxtotal.export(instance, tmp_path / "model", kind, model="ranges")
    assert (tmp_path / "model").read_text()
    assert written.threshold_cost is None


@pytest.mark.slow
def test_a_stripped_export_is_solved_and_decoded_through_the_command(cli, tmp_path):
    maxtotal.write_instance(maxtotal.reduce(FORMULAS[True], style="bent").instance, tmp_path / "map.json")
    report = cli("export", "map.json", "--format", "opb", "--strip", "--seed", 5, "-o", "map.opb", "--json").json
    assert report["unit"] > math.radians(0.1)
    assert least_cost(tmp_path / "map.opb", "opb") <= report["threshold_cost"]
    (tmp_path / "answer").write_text(by_clasp(tmp_path / "map.opb"))
    assert cli("decode", "map.json", "answer", "--stripped", 5, "--json").json["assignment"] == [-1, 2]
