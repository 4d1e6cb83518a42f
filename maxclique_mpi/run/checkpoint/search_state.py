"""Write and read the state of the search. A checkpoint knows each engine by its name."""

from typing import Any

from maxclique_mpi import engines
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Clique
from maxclique_mpi.model.knowledge import Bound, Bulletin, pack_records, unpack_records
from maxclique_mpi.model.node_pool import Mark, NodePool, PoolState
from maxclique_mpi.model.problem import Start
from maxclique_mpi.model.subproblems import NOTHING, Packed

PLAIN_FIELDS = ("nodes", "seconds", "finished", "clique", "upper_bound")


def _count(packed: Packed) -> int:
    return sum(1 for _ in subproblems.each(packed))


def write_start(start: Start) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the header's entry and the arrays. Each pool states how many subproblems it has."""
    pools = [
        {"number": pool, "open": _count(packed), "phase": phase, "marks": marks}
        for pool, (packed, phase, marks) in start.pools.items()
    ]
    tagged = (subproblems.tagged(state.subproblems, pool) for pool, state in start.pools.items())
    search = {key: getattr(start, key) for key in PLAIN_FIELDS}
    arrays = {"values": start.values, "records": pack_records(start.records)}
    arrays["subproblems"] = subproblems.join(tagged)
    if len(start.proof):
        arrays["proof"] = start.proof
    return search | {"engines": engines.ENGINES.names, "pools": pools}, arrays


def read_start(search: dict[str, Any], arrays: dict[str, Any]) -> tuple[Start, list[str]]:
    """Return the start, and the names of the engines whose work is not all in the file."""
    table, names = engines.ENGINES, search["engines"]

    def renumbered(number: int) -> int:
        """This is 0 for an engine that the table no longer has."""
        pool = NodePool.numbered(number)
        if not number or names[pool.engine] not in table.names:
            return 0
        return pool._replace(engine=table.names.index(names[pool.engine])).number

    start, lost = Start(**{key: search[key] for key in PLAIN_FIELDS}), []
    groups = subproblems.by_pool(arrays["subproblems"])
    for saved in search["pools"]:
        pool, packed = renumbered(saved["number"]), groups.get(saved["number"], NOTHING)
        if pool and _count(packed) == saved["open"] and table.of_pool(pool).accounts_for(packed):
            marks = tuple(Mark(*mark) for mark in saved["marks"])
            start.pools[pool] = PoolState(packed, saved["phase"], marks)
        else:
            lost.append(names[NodePool.numbered(saved["number"]).engine])
    start.values, start.proof = arrays["values"].tolist(), arrays.get("proof", NOTHING)
    for record in unpack_records(arrays["records"]):
        if isinstance(record, Clique | Bulletin):
            start.records.append(record)
        elif (pool := renumbered(record.pool)) or isinstance(record, Bound):
            start.records.append(record._replace(pool=pool))
    return start, lost
