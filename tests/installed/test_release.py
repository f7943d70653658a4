"""What a program could use of the package of release 0.1.0, it still can.

`python3 test_release.py > names-0.1.0.json` wrote the expectations, with the package of that release.
"""

import dataclasses
import inspect
import json
from pathlib import Path

import failtime

OPERATORS = {"__bool__", "__contains__", "__float__", "__getitem__", "__iter__", "__len__"}


def parameters_of(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def describe():
    """Each public name, with its parameters if it is called."""
    names = {}
    for name in failtime.__all__:
        value = getattr(failtime, name)
        is_built = inspect.isfunction(value) or dataclasses.is_dataclass(value)
        names[name] = parameters_of(value) if is_built else []
        for member, held in inspect.getmembers(value) if inspect.isclass(value) else []:
            if (member in OPERATORS or not member.startswith("_")) and not hasattr(Exception, member):
                names[f"{name}.{member}"] = parameters_of(held) if inspect.isfunction(held) else []
    return names


def test_names_and_parameters():
    released = json.loads(Path(__file__).with_name("names-0.1.0.json").read_text())
    present = describe()
    assert len(released) > 60
    for name, then in released.items():
        now = present[name]
        in_order = [each for each in then if each[1].startswith("POSITIONAL")]
        assert now[: len(in_order)] == in_order, name
        assert all(each in now for each in then), name
        assert all(each in then or each[2] is not None for each in now), name


def test_attributes_of_results():
    pair = failtime.loads("toplevel and(A, B); A lambda=1 repair=1; B lambda=1 repair=1;")
    expected = [
        (
            pair.evaluate([1], mttf=True, availability=True),
            "times unreliability reliability unavailability availability mttf long_run method notes samples "
            "is_complete",
        ),
        (failtime.equiv(pair, pair), "verdict for_all method counterexample"),
        (pair.importance(1, measure="fussell_vesely"), "time is_worst_order"),
        (failtime.report(pair, time=1), "html is_complete"),
    ]
    for result, names in expected:
        assert [name for name in names.split() if not hasattr(result, name)] == []
    assert issubclass(failtime.InputError, failtime.Error)
    assert issubclass(failtime.LimitError, failtime.Error)


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(held)}" for name, held in describe().items())
    print("{\n" + ",\n".join(lines) + "\n}")
