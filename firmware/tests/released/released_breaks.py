"""Compares two descriptions from released_surface.py, and finds what the release has lost.

Facts may be added, but never removed. Demands (required, min, max) are the other way round.
"""

DEMANDS = ("required", "min ", "max ")


def breaks(released, today):
    found = []
    for subject, facts in released.items():
        if subject not in today:
            found.append(f"{subject}: gone")
        else:
            lost = (f for f in facts if f not in today[subject] and not f.startswith(DEMANDS))
            found += [f"{subject}: lost {fact}" for fact in lost]
    for subject, facts in today.items():
        if subject in released:
            new = (f for f in facts if f.startswith(DEMANDS) and not _met(f, released[subject]))
            found += [f"{subject}: now {demand}" for demand in new]
        elif "required" in facts and subject.rpartition(" ")[0] in released:
            found.append(f"{subject}: new and required")
    return found


def _met(demand, released_facts):
    """Whether all that met the released demands meets this one."""
    word, _, limit = demand.partition(" ")
    limits = [float(fact.split()[1]) for fact in released_facts if fact.startswith(f"{word} ")]
    return demand in released_facts or any(
        old >= float(limit) if word == "min" else old <= float(limit) for old in limits
    )
