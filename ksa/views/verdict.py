"""These functions say how sure a result is, and where and how it was found."""

from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.result import Result
from ksa.views.numbers import Writer, in_percent, in_seconds


def stop_in_words(stop: str) -> str:
    words = {"finished": "", "interrupted": ", interrupted"}
    return words.get(stop, f", stopped at the {stop}")


def verdict_of(result: Result) -> str:
    verdict = "optimal (proven)" if result.status == "optimal" else "feasible (not proven optimal)"
    return verdict + stop_in_words(result.stop)


def certainty_of(result: Result, show: Writer) -> str:
    """Says the same in whole sentences, for a reader who has never heard of a bound."""
    thing = "choice" if result.bins is None else "plan"
    if result.status == "optimal":
        return f"It is proven that no {thing} which keeps the rules is better."
    cause = {"finished": "ended", "interrupted": "was stopped"}
    ending = cause.get(result.stop, f"reached its {result.stop}")
    opening = f"This {thing} keeps the rules, but the search {ending} before it had a proof."
    if result.bound == result.profit:
        return f"{opening} Another {thing} may be better in a further goal."
    return (
        f"{opening} No {thing} can do better than {show(result.bound)}, "
        f"which is {in_percent(result.gap)} away."
    )


def facts_of(instance: Instance, result: Result) -> dict[str, str]:
    time = in_seconds(result.seconds)
    if result.moves:
        time += f", {result.moves / result.seconds / 1e6:,.1f} million moves a second"
    if result.compile_seconds:
        time += f", after {result.compile_seconds:.2f} s to compile"
    facts = {"device": f"{result.device.upper()}: {result.device_name}", "time": time}
    if result.engine and not instance.model.is_textbook:
        facts["engine"] = result.engine
    if result.sheet is not None:
        facts["sheet"] = one_line(result.sheet)
    if result.columns:
        roles = {"weight": "size"} if instance.model.bins else {}
        used = (f"{roles.get(role, role)} from {title!r}" for role, title in result.columns.items())
        facts["columns"] = ", ".join(used)
    if result.chains:
        work = f"chains {result.chains}, moves {result.moves}"
        facts["run"] = f"method {result.method}, seed {result.seed}, {work}"
    if result.note:
        facts["note"] = result.note
    return facts
