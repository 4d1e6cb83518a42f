"""A result is rendered as text, as JSON or as a DIMACS solution."""

from typing import Any

from maxclique_mpi.formats.labels import json_label
from maxclique_mpi.result import Result

EXPLANATIONS = {
    "optimal": "proven",
    "heuristic": "a heuristic's answer, not proven",
    "time_limit": "stopped at the time limit, not proven",
    "memory_limit": "stopped for lack of memory, not proven",
    "gap_limit": "stopped within the gap, not proven",
    "interrupted": "stopped early, not proven",
}
COUNT_ENDINGS = {
    "found": "stopped at the limit",
    "time_limit": "stopped early, incomplete",
    "memory_limit": "stopped for lack of memory, incomplete",
    "interrupted": "stopped early, incomplete",
}


def as_word(label: Any) -> str:
    """A label that is not one printable word is quoted, so it can neither split nor escape."""
    word = str(label)
    return word if word.isprintable() and " " not in word and '"' not in word else json_label(word)


def _explanation(result: Result) -> str:
    """A run may be stopped after its search has ended, in the steps that options add."""
    text, steps = EXPLANATIONS[result.status], ("certified", "canonical")
    done = {step: getattr(result, step) for step in steps if getattr(result, step) is not None}
    if done and result.upper_bound == (result.size if result.weight is None else result.weight):
        text = text.replace("not proven", "proven")
    elif result.certified:
        return f"{text}, with a certified bound"
    return ", ".join([text, *(step if done[step] else f"not {step}" for step in done)])


def _cover_headline(result: Result) -> str:
    weight = "" if result.cover_weight is None else f"weight {result.cover_weight}, "
    noun = "minimum vertex cover" if result.status == "optimal" else "vertex cover"
    return f"{noun} of {weight}size {result.cover_size} ({_explanation(result)})"


def _headline(result: Result) -> str:
    if result.cover is not None:
        return _cover_headline(result)
    noun = "independent set" if result.complement else "clique"
    measure = "size" if result.weight is None else "weight"
    if result.count is not None:
        ending = COUNT_ENDINGS.get(result.status, "complete")
        if result.class_sizes is not None:
            classes = f"{result.count} class{'es' * (result.count != 1)}"
            return f"{classes} of {_plural(sum(result.class_sizes), noun)} in all ({ending})"
        return f"{result.count} {noun}{'s' * (result.count != 1)} ({ending})"
    certified = " (certified)" * bool(result.certified)
    if result.status == "none":
        return f"no {noun} of {measure} above {result.upper_bound} exists{certified}"
    value = f"size {result.size}"
    if result.weight is not None:
        value = f"weight {result.weight}, {value}"
    if result.status == "found":
        return f"{noun} of {value}{certified}"
    noun = f"maximum {noun}" if result.status == "optimal" else noun
    return f"{noun} of {value} ({_explanation(result)})"


def _plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def as_text(result: Result) -> str:
    lines = [f"{result.status}: {_headline(result)}"]
    if result.counts and len(result.counts) > 1:
        lines += [f"of size {size}: {count}" for size, count in result.counts.items()]
    if result.class_sizes:
        lines.append(" ".join(["class sizes:", *map(str, result.class_sizes)]))
    lines += [f"with vertex {as_word(v)}: {n}" for v, n in (result.per_vertex or {}).items()]
    if result.cover is not None:
        lines.append(" ".join(["cover:", *map(as_word, result.cover)]))
    elif result.clique:
        title = "vertices:" if result.count is None else "a largest:"
        lines.append(" ".join([title, *map(as_word, result.clique)]))
    if result.status != "optimal" and result.cover is not None:
        lines.append(f"lower bound: {result.cover_lower_bound}")
    elif result.status not in ("optimal", "none"):
        lines.append(f"upper bound: {result.upper_bound}")
    if result.gap is not None:
        lines.append(
            f"gap: {100 * result.gap:.3g}%" if result.gap < 1 else f"gap: {result.gap:.0%}"
        )
    simulated = " simulated" * bool(result.simulated)
    engine = f" closed by {result.engine};" * (result.engine not in (None, "presolve"))
    lines += [
        f"graph: {result.vertices:,} vertices, {result.edges:,} edges",
        f"method: {result.method};{engine} {_plural(result.nodes, 'node')} in {result.seconds:.3f}"
        f"{simulated} s on {_plural(result.ranks, (simulated + ' rank').strip())} "
        f"of {_plural(result.threads, 'thread')}",
    ]
    return "\n".join(lines) + "\n"


def _yield_of(step: dict[str, Any]) -> str:
    if step["kind"] == "engine":
        found = f"cliques found: {step['cliques']}, bounds lowered: {step['bounds']}"
        return f"{found}, workers: {step['workers']}"
    left = f"{step['vertices']:,} vertices in {_plural(step['parts'], 'part')}"
    bound = "" if step["upper_bound"] is None else f", upper bound {step['upper_bound']}"
    return f"{left}, cutoff {step['floor']}{bound}"


def as_steps(result: Result) -> str:
    """Return what each pass left, and what each engine found in its core-seconds."""
    width = max((len(step["name"]) for step in result.steps), default=0)
    unit = "simulated s" if result.simulated else "s"
    return "".join(
        f"{step['kind']:6}  {step['name']:{width}}  {step['seconds']:8.3f} {unit}  "
        f"{_yield_of(step)}\n"
        for step in result.steps
    )


def as_json(result: Result) -> str:
    import json

    return json.dumps(result.to_dict()) + "\n"


def as_solution(result: Result) -> str:
    from maxclique_mpi.formats.solutions.files import solution_text

    comments = [f"{result.status}: {_headline(result)}"]
    if result.cover is not None:
        return solution_text(result.cover, comments, is_cover=True)
    return solution_text(result.clique, comments)
