"""A list of products and damped integrals of radial functions, with every repeated one done only once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array

MIX, SET, ADD, INTEGRATE, EMIT = range(5)
ONE = 0  # the number of the input, of the radial function and of the factor that are 1

Term = tuple[int, int, int]  # (a, radial, factor) stands for factor * radial * a
Product = tuple[int, int]  # (a, b)


class Program(NamedTuple):
    """Rows (code, target, number, start, stop) over `slots` registers, of which the inputs come first.

    Each reads the rows start to stop of `operands`: terms (a, radial, factor) or products (a, b, 0).

    MIX         target = the sum of the terms
    SET, ADD    target = (or +=) the factor `number` times the sum of the products
    INTEGRATE   target = the integral of a from 0 to r, damped at the rate `number`
    EMIT        output[target] += a b
    """

    operations: Array
    operands: Array
    slots: int
    integrals: int
    rates: int


class Tape:
    """Values are numbers: the first `inputs` are given, and each method returns a new or a known one."""

    def __init__(self, inputs: int) -> None:
        self._inputs = inputs
        self._ready = [0] * inputs  # for each value, the time at which it is complete
        self._rows: dict[int, list[tuple[int, int, int, Sequence[tuple[int, ...]]]]] = defaultdict(list)
        self._known: dict[tuple[int, int, tuple[tuple[int, ...], ...]], int] = {}

    def _value(
        self, code: int, number: int, operands: tuple[tuple[int, ...], ...], time: int | None = None
    ) -> int:
        value = self._known.setdefault((code, number, operands), len(self._ready))
        if value == len(self._ready):
            self._ready.append(value if time is None else time)
            self._rows[self._ready[value]].append((code, value, number, operands))
        return value

    def mix(self, terms: Iterable[Term]) -> int:
        return self._value(MIX, ONE, tuple(sorted(terms)))

    def sum(self, products: Iterable[Product]) -> int:
        operands = tuple(sorted([(a, b) if a < b else (b, a) for a, b in products]))
        if len(operands) == 1 and operands[0][0] == ONE:
            return operands[0][1]
        return self._value(SET, ONE, operands)

    def running_sum(self, parts: Iterable[tuple[int, Sequence[Product]]]) -> int:
        """Of (factor, products). Each is added as soon as its operands exist, which frees their registers."""
        ready, value = self._ready, len(self._ready)
        timed = sorted((max([ready[x] for pair in own for x in pair]), factor, own) for factor, own in parts)
        for n, (time, factor, products) in enumerate(timed):
            self._rows[time].append((ADD if n else SET, value, factor, products))
        ready.append(timed[-1][0])
        return value

    def integral(self, source: int, rate: int) -> int:
        return self._value(INTEGRATE, rate, ((source, ONE),), self._ready[source])

    def emit(self, output: int, a: int, b: int = ONE) -> None:
        self._rows[max(self._ready[a], self._ready[b])].append((EMIT, output, ONE, [(a, b)]))

    def program(self) -> Program:
        """Leave out what is never read, and give each value a register from its first to its last use."""
        slot = {value: value for value in range(self._inputs)}
        free: list[int] = []
        slots, rows, table = self._inputs, [], list[tuple[int, ...]]()
        ordered = [row for time in sorted(self._rows) for row in self._rows[time]]
        for code, target, number, operands in reversed(ordered):
            if code != EMIT and target not in slot:
                continue
            for operand in operands:
                for value in operand[: 1 if code == MIX else 2]:
                    if value not in slot:
                        slot[value] = free.pop() if free else (slots := slots + 1) - 1
                table.append(
                    (slot[operand[0]], *operand[1:])
                    if code == MIX
                    else (slot[operand[0]], slot[operand[1]], 0)
                )
            written = target if code == EMIT else slot[target]
            rows.append((code, written, number, len(table) - len(operands), len(table)))
            if code not in (ADD, EMIT):
                free.append(written)
        operations = np.array(rows[::-1], dtype=np.int64).reshape(-1, 5)
        rates = operations[operations[:, 0] == INTEGRATE, 2]
        return Program(
            operations, np.array(table, np.int64).reshape(-1, 3), slots, len(rates), 1 + rates.max(initial=-1)
        )
