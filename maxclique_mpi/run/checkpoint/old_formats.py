"""Read checkpoints of formats 1 to 3. Only this module knows engines by name, outside their table.

Those formats do not say whether all work is accounted for. Format 3 could lose a sweep's states,
and a run that resumed such a file saved its false proof. So nothing of a sweep is trusted.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from maxclique_mpi import engines
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Clique
from maxclique_mpi.model.knowledge import Bound, Fact, Reason, Record
from maxclique_mpi.model.node_pool import Mark, NodePool, PoolState
from maxclique_mpi.model.problem import Problem, Start
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.presolve.roots import first_pools

#: Format 3 knows an engine by its row here. Row 31 has each co-component's group as a fact.
ROWS = (
    "bitset",
    "partition",
    "branch-and-reduce",
    "branch-and-cut",
    "core-guided",
    "dolls",
    "narrow-order",
)
GROUP_ROW, SWEEP = 31, "narrow-order"
FORMAT_2_NAMES = {"partition search": "partition", "branch and reduce": "branch-and-reduce"}
FIRST_FACT = 2**32  # A fact's key is its pool's number times this, plus its place.


def _entries(packed: Packed) -> Iterator[tuple[int, int, list[int]]]:
    """A key from 0 is a clique's slot, and a negative one is the complement of a bound's slot."""
    numbers, at = packed.tolist(), 0
    while at < len(numbers):
        key, value, size = numbers[at : at + 3]
        yield key, value, numbers[at + 3 : at + 3 + size]
        at += 3 + size


def upgrade_layout(header: dict[str, Any], arrays: dict[str, Any], fixed_value: int) -> None:
    """Format 1's presolve always finished, and only deleted and fixed vertices."""
    absent = {"part_engines": [], "conflicts": False, "rewrites": 0, "presolved": True}
    layout = header["layout"] = absent | {"offset": fixed_value} | header["layout"]
    layout["part_engines"] = [(i, FORMAT_2_NAMES.get(n, n)) for i, n in layout["part_engines"]]
    layout["sole_engine"] = SWEEP if layout.get("sweeps") else None
    layout["symmetric"], layout["groups"] = "symmetry" in layout["methods"], []
    for key, _, numbers in _entries(arrays["incumbents"]):
        if key >= FIRST_FACT and (pool := NodePool.numbered(key // FIRST_FACT)).engine == GROUP_ROW:
            layout["groups"].append(pool.component)
            arrays[f"group {pool.component}"] = np.array(numbers)


def _renumbered(number: int) -> int:
    pool = NodePool.numbered(number)
    return pool._replace(engine=engines.ENGINES.names.index(ROWS[pool.engine])).number


def _is_sweep(pool: int) -> bool:
    return engines.ENGINES.of_pool(pool).name == SWEEP


def _knowledge(packed: Packed, problem: Problem) -> tuple[list[int], list[Record]]:
    values, records = [0] * problem.slot_count, list[Record]()
    for key, value, numbers in _entries(packed):
        if key < 0:
            pool = _renumbered(numbers[0]) if numbers else 0
            records.append(Bound(~key, value, Reason(len(numbers)), pool))
        elif key >= FIRST_FACT:
            pool, place = divmod(key, FIRST_FACT)
            if NodePool.numbered(pool).engine != GROUP_ROW:
                records.append(Fact(_renumbered(pool), place, value, numbers))
        else:
            # The published dolls had their vertices' slots before the co-component's.
            slots = {(key + 1) % len(values), 0} if problem.rule == "DOLL" else {key}
            for slot in slots:
                values[slot] = max(values[slot], value)
                records += [Clique(slot, value, numbers)] if numbers else []
    return values, records


def _pools(search: dict[str, Any], packed: Packed, problem: Problem) -> dict[int, PoolState]:
    if search.get("frontiers") is None:
        pools = first_pools(problem, packed)
        if not search["phase"]:
            return pools
        sole = engines.ENGINES.pool(engines.ENGINES.favourite(problem, 0), 0)
        return {sole: PoolState(packed, search["phase"])}
    groups, pools = subproblems.by_pool(packed), {}
    for saved in search["frontiers"]:
        number, marks = saved["number"], tuple(Mark(*mark) for mark in saved["marks"])
        between_phases = saved["phase"] and not NodePool.numbered(number).probing
        if number in groups or between_phases:
            own = groups.get(number, NOTHING)
            pools[_renumbered(number)] = PoolState(own, saved["phase"], marks)
    return pools


def old_start(
    search: dict[str, Any], arrays: dict[str, Any], problem: Problem, exact: bool
) -> tuple[Start, list[str]]:
    """Return the start, and the names of the engines whose work cannot be trusted."""
    values, records = _knowledge(arrays["incumbents"], problem)
    pools = _pools(search, arrays["subproblems"], problem)
    proofs = [r for r in records if isinstance(r, Bound) and r.pool and _is_sweep(r.pool)]
    swept = bool(proofs) or problem.sole_engine == SWEEP or any(map(_is_sweep, pools))
    finished = search["finished"] and not swept
    records = [record for record in records if not any(record is proof for proof in proofs)]
    # A search without a portfolio showed a finished co-component only by its lack of subproblems.
    if exact and not problem.listing and (finished or (pools and not search.get("frontiers"))):
        table, has_work = engines.ENGINES, subproblems.by_slot(arrays["subproblems"])
        for slot in range(len(problem.component_ends)):
            if finished or not (problem.sole_engine or slot in has_work):
                pool = table.pool(table.favourite(problem, slot), slot)
                records.append(Bound(slot, values[slot], Reason.EXHAUSTION, pool))
    pools = {pool: state for pool, state in pools.items() if not _is_sweep(pool)}
    start = Start(pools, values, records, search["nodes"], search["seconds"], finished)
    return start, [SWEEP] * swept


def gains_a_favourite(new: Problem, old: Problem) -> bool:
    """Format 1 had no partition search, and its search is far slower on a graph that suits one."""
    return "partition" in {*new.favourites.values()} - {*old.favourites.values()}
