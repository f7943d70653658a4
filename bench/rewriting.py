"""Makes a rewritten copy and a mutant of a fault tree whose gates are written as NAME = gate(A, B)."""

import itertools
import random
import re
from dataclasses import dataclass, replace

NAME = r'"[^"]*"|[\w.+/-]+'
NO_OUTPUT = ("fdep", "pdep", "seq", "mutex")
SPARES = ("wsp", "csp", "hsp")


@dataclass(frozen=True)
class Gate:
    word: str
    inputs: tuple[str, ...]  # A pdep's probability comes first.

    @property
    def threshold(self) -> int:
        """Zero unless it is a vote."""
        vote = re.fullmatch(r"(\d+)of\d+", self.word)
        return int(vote.group(1)) if vote else 0

    def __str__(self) -> str:
        return f"{self.word}({', '.join(self.inputs)})"


@dataclass
class Tree:
    top: str
    gates: dict[str, Gate]
    others: list[str]

    def text(self, dice: random.Random) -> str:
        statements = [f"toplevel {self.top}", *self.others, *(f"{n} = {g}" for n, g in self.gates.items())]
        dice.shuffle(statements)
        return "".join(f"{statement};\n" for statement in statements)

    def has_output(self, name: str) -> bool:
        return name not in self.gates or self.gates[name].word not in NO_OUTPUT


def read_tree(text: str) -> Tree:
    tree = Tree("", {}, [])
    for statement in filter(None, map(str.strip, re.sub(r"//.*", "", text).split(";"))):
        if gate := re.fullmatch(rf"({NAME}) = ([\w-]+)\((.*)\)", statement, re.DOTALL):
            tree.gates[gate.group(1)] = Gate(gate.group(2), tuple(re.findall(NAME, gate.group(3))))
        elif statement.startswith("toplevel "):
            tree.top = statement.removeprefix("toplevel ")
        else:
            tree.others.append(statement)
    return tree


def reshaped(gate: Gate, tree: Tree, dice: random.Random) -> Gate:
    """The same gate, by one of the laws of the algebra."""
    inputs = list(gate.inputs)
    if gate.word in ("and", "or") or gate.threshold:
        dice.shuffle(inputs)
    if not all(map(tree.has_output, inputs)) or dice.random() < 0.5:
        return replace(gate, inputs=tuple(inputs))
    if gate.threshold and len(inputs) <= 5:
        return Gate(
            "or", tuple(str(Gate("and", cut)) for cut in itertools.combinations(inputs, gate.threshold))
        )
    first = tree.gates.get(inputs[0])
    if gate.word == "and" and first and first.word == "or" and all(map(tree.has_output, first.inputs)):
        return Gate("or", tuple(str(Gate("and", (each, *inputs[1:]))) for each in first.inputs))
    if gate.word in ("and", "or", "pand") and len(inputs) > 2:
        return Gate(gate.word, (str(Gate(gate.word, tuple(inputs[:2]))), *inputs[2:]))
    if gate.word == "and" and len(inputs) == 2 and not any(each in tree.gates for each in inputs):
        return Gate("or", (str(Gate("pand", tuple(inputs))), str(Gate("pand", tuple(inputs[::-1])))))
    return replace(gate, inputs=tuple(inputs))


def rewritten(tree: Tree, dice: random.Random) -> str:
    """Half of the gates reshaped, dependencies split, gates renamed, and statements shuffled."""
    gates: dict[str, Gate] = {}
    for name, gate in tree.gates.items():
        gates[name] = reshaped(gate, tree, dice)
        if gate.word == "fdep" and len(gate.inputs) > 2 and dice.random() < 0.5:
            gates[name] = Gate("fdep", gate.inputs[:-1])
            gates[f"split{len(gates)}"] = Gate("fdep", (gate.inputs[0], gate.inputs[-1]))
    fresh = {name: f"gate_{number}" for number, name in enumerate(gates)}

    def renamed(text: str) -> str:
        return re.sub(rf"({NAME})(\(?)", lambda m: m[0] if m[2] else fresh.get(m[1], m[1]), text)

    gates = {fresh[n]: Gate(g.word, tuple(map(renamed, g.inputs))) for n, g in gates.items()}
    return Tree(renamed(tree.top), gates, tree.others).text(dice)


def changed(gate: Gate, dice: random.Random) -> Gate:
    inputs = gate.inputs
    if gate.word in ("and", "or"):
        return Gate("and" if gate.word == "or" else "or", inputs)
    if gate.threshold:
        return Gate(f"{gate.threshold % len(inputs) + 1}of{len(inputs)}", inputs)
    if gate.word == "pdep":
        return Gate("pdep", (f"{inputs[0]}/2", *inputs[1:]))
    if gate.word == "fdep":
        return Gate("pdep", ("0", *inputs)) if len(inputs) == 2 else Gate("fdep", inputs[:-1])
    if gate.word == "mutex":
        return Gate("seq", inputs)
    if gate.word in SPARES and (len(inputs) == 2 or dice.random() < 0.5):
        return Gate(gate.word, inputs[:-1])
    return Gate(gate.word, (*inputs[:-2], inputs[-1], inputs[-2]))


def mutant(tree: Tree, dice: random.Random) -> str:
    """One gate changed: its kind, its threshold, the order of its inputs, or one input less."""
    names = [name for name, gate in tree.gates.items() if len(gate.inputs) > 1]
    if not names:
        return Tree(f"and({tree.top}, Extra)", tree.gates, [*tree.others, "Extra lambda=1"]).text(dice)
    name = dice.choice(names)
    return Tree(tree.top, {**tree.gates, name: changed(tree.gates[name], dice)}, tree.others).text(dice)
