"""Counts the reachable states of an SMV model in CUDD: `reach_cudd.py LIBRARY MODEL`.

LIBRARY is reach_cudd.c, compiled. It prints the count, CUDD's CPU seconds in all, and those of the
fixpoint. Turning the model into if-then-else gates is done here, and is not timed. This reads as
much of SMV as the benchmark's models use.
"""

import ast
import ctypes
import functools
import os
import re
import sys

import dd.cudd

FALSE, TRUE = 0, 1


def to_python(text):
    """SMV's operators, as Python operators that bind alike."""
    while case := re.search(r"\bcase\b(.*?)\besac\b", text, re.S):
        text = text.replace(case[0], "case(" + re.sub("[:;]", ",", case[1]) + ")")
    for smv, python in [("->", " or "), ("!=", "-"), ("=", "+"), ("!", "~"), ("\n", " ")]:
        text = text.replace(smv, python)
    return ast.parse(text.strip(), mode="eval").body


class Circuit:
    def __init__(self, text):
        pieces = re.split(r"\b(VAR|DEFINE|ASSIGN|INIT|INVAR|TRANS|SPEC|INVARSPEC)\b", re.sub("--.*", "", text))
        self.sections = list(zip(pieces[1::2], pieces[2::2]))
        self.bits = {name: bit for bit, name in enumerate(re.findall(r"(\w+)\s*:", " ".join(self.bodies("VAR"))))}
        self.definitions = dict(re.findall(r"(\w+) :=([^;]*);", " ".join(self.bodies("DEFINE"))))
        self.gates = []

    def bodies(self, keyword):
        return [body for name, body in self.sections if name == keyword]

    @functools.cache
    def ite(self, test, then, otherwise):
        self.gates += [test, then, otherwise]
        return 1 + 2 * len(self.bits) + len(self.gates) // 3

    def same(self, a, b):
        return self.ite(a, b, self.ite(b, FALSE, TRUE))

    def all_of(self, keyword):
        wires = [self.wire(to_python(body)) for body in self.bodies(keyword)]
        return functools.reduce(lambda rest, wire: self.ite(wire, rest, FALSE), reversed(wires), TRUE)

    @functools.cache
    def name(self, name, primed):
        if name in self.bits:
            return 2 + 2 * self.bits[name] + primed
        return {"FALSE": FALSE, "TRUE": TRUE}[name] if name.isupper() else self.wire(to_python(self.definitions[name]), primed)

    def wire(self, node, primed=False, target=None):
        wire = functools.partial(self.wire, primed=primed, target=target)
        match node:
            case ast.Name(name):
                return self.name(name, primed)
            case ast.Set():  # Both values, so whichever the target has.
                return target
            case ast.UnaryOp(_, operand):
                return self.ite(wire(operand), FALSE, TRUE)
            case ast.BoolOp(_, [premise, conclusion]):
                return self.ite(wire(premise), wire(conclusion), TRUE)
            case ast.Call(ast.Name("next"), [operand]):
                return self.wire(operand, True)
            case ast.Call(ast.Name("case"), [*branches, _, otherwise]):
                result = wire(otherwise)
                for test, then in reversed(list(zip(branches[::2], branches[1::2]))):
                    result = self.ite(wire(test), wire(then), result)
                return result
            case ast.BinOp(ast.Call(ast.Name("count"), operands), ast.Add(), ast.Constant(bound)):
                exactly = [TRUE] + [FALSE] * bound
                for operand in map(wire, reversed(operands)):
                    exactly = [self.ite(operand, fewer, as_many) for fewer, as_many in zip([FALSE] + exactly, exactly)]
                return exactly[bound]
            case ast.BinOp(left, ast.BitAnd(), right):
                return self.ite(wire(left), wire(right), FALSE)
            case ast.BinOp(left, ast.BitOr(), right):
                return self.ite(wire(left), TRUE, wire(right))
            case ast.BinOp(left, ast.Add(), right):
                return self.same(wire(left), wire(right))
            case ast.BinOp(left, ast.Sub(), right):
                return self.ite(self.same(wire(left), wire(right)), FALSE, TRUE)
        raise ValueError(f"cannot translate {ast.unparse(node)}")

    def roots(self):
        parts = [self.wire(to_python(body)) for body in self.bodies("TRANS")]
        for name, value in re.findall(r"next\((\w+)\) :=(.*);", "\n".join(self.bodies("ASSIGN"))):
            target = self.name(name, True)
            parts.append(self.same(target, self.wire(to_python(value), target=target)))
        return [self.all_of("INVAR"), self.all_of("INIT"), *parts]


def c_array(numbers):
    return (ctypes.c_int * len(numbers))(*numbers)


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    with open(sys.argv[2]) as file:
        circuit = Circuit(file.read())
    roots, result = circuit.roots(), (ctypes.c_double * 3)()
    ctypes.CDLL(dd.cudd.__file__, os.RTLD_GLOBAL)
    gates = circuit.gates
    ctypes.CDLL(sys.argv[1]).reach(len(circuit.bits), len(gates) // 3, c_array(gates), len(roots), c_array(roots), result)
    print(*result)
