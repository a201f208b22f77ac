"""Random programs in the Python that command files are written in. Each runs to its end.

`site_data` stands for a module that souspoint does not read, so what comes from it is unknown there.
"""

import contextlib
import random
import re
import sys
import textwrap
import types
import warnings

LONGEST_RUN = 300
START = """\
import math
import numpy as np
import site_data
a, b, c = 3, 2.5, -7
l = [1, 2.5, 3]
m = [4, 5, 6, 7]
n = [[1, 2], [3, 4.5]]
t = (2, 8, 0.5)
d = {'x': 1, 'y': 2.5}
u = np.array([100, 200, 300])
v = np.array([0.5, 1.5, 2.5])
w = np.array([[1, 2, 3], [4, 5, 6], [7, 8, 10]])
s = 'G1'
z = zip(l, m)
def f(p, q=2):
    return p * q
def g(p):
    return p
"""

# A word in angle brackets is replaced by one of its choices. The first few of each need no others.
GRAMMAR = {
    "x": "a | b | c",
    "l": "l | m",
    "u": "u | v",
    "i": "0 | 1 | -1 | 2",
    "key": "'x' | 'y' | 'k'",
    "op": "+ | - | * | / | // | %",
    "error": "ValueError | KeyError | LookupError | Exception | ZeroDivisionError | (TypeError, ValueError)",
    "number": """<x> | 2 | 0.1 | 7 | -3 | 127.9 | 0 | 1e-5 | True | (<number> <op> <number>) | (<number> <op> <number>)
        | -<number> | <number> ** 2 | <list>[<i>] | <array>[<i>] | w[<i>, <i>] | n[<i>][<i>] | t[<i>] | d[<key>]
        | d.get(<key>, <number>) | len(<list>) | sum(<list>) | max(<list>) | min(<number>, <number>) | abs(<number>)
        | int(<number>) | float(<number>) | round(<number>) | math.floor(<number>) | math.sqrt(<number>)
        | math.pow(<number>, 2) | np.floor(<number>) | np.sum(<array>) | np.dot(<array>, <array>) | <array>.max()
        | np.max(<array>) | np.linalg.norm(<array>) | f(<number>) | f(<number>, q=<number>) | g(<number>)
        | (<number> if <test> else <number>) | (<number> or <number>) | (<number> and <number>) | <l>.pop()
        | <list>.count(<number>) | <list>.index(<number>) | len(<text>) | sum(p * q for p, q in z) | len(list(z))
        | sum(p for p in <list> if p > <number>) | sum(d.values()) | site_data.number | site_data.grow(<list>)""",
    "list": """<l> | <l> | <l> | [2, 1.5] | [<number>, <number>] | n[<i>] | <list>[<slice>] | (<list> + <list>)
        | <list> * 2 | list(<list>) | sorted(<list>) | list(reversed(<list>)) | <array>.tolist() | <list>.copy()
        | [p <op> <number> for p in <list>] | list(range(<i>, 4)) | g(<list>) | (<list> if <test> else <list>)
        | [p + q for p, q in zip(<list>, <list>)] | site_data.same(<list>) | n[site_data.index] | list(d.values())""",
    "array": """<u> | <u> | w[<i>] | w[:, <i>] | w.T[<i>] | <array>[<slice>] | np.array(<list>) | np.asarray(<array>)
        | np.array(<array>) | np.array(<list>, dtype=float) | np.array(<list>, dtype=int) | (<array> <op> <number>)
        | (<array> <op> <array>) | -<array> | abs(<array>) | np.arange(3) | np.zeros(3) | np.linspace(<number>, 1, 3)
        | np.arange(0.1, 0.35, 0.1) | <array>.copy() | <array>.ravel() | w.reshape(9)[2:5]
        | w.flatten()[:3] | w @ <array>
        | np.cross(<array>, <array>) | np.square(<array>) | np.maximum(<array>, <number>) | <array>.astype(int)
        | np.cumsum(<array>) | <array>.view() | np.flip(<array>) | <array>[[0, 1, 1]] | w[site_data.index]""",
    "slice": ": | 1: | :2 | ::-1 | ::2 | 1:2 | -2:",
    "text": """s | 'G' | 'B%d' % <number> | 'B%03d' % <number> | '%s_%.2f' % (<number>, <number>) | str(<number>)
        | f'C{<x>}' | f'{<x>:05.1f}' | '{}{:02d}'.format(<text>, <number>) | (<text> + <text>) | <text>.upper()
        | <text>[<slice>] | str(<number>).zfill(4) | '%.1e' % <number> | '_'.join(k for k in d)""",
    "test": """a > 1 | b < 1 | site_data.yes | site_data.no | <number> < <number> | <number> == <number> | not <test>
        | <number> in <list> | <key> in d | <list> == <list> | <list> is <list> | <x> is True | (<test> and <test>)
        | (<test> or <test>) | any(p > 3 for p in <list>) | <text> == <text> | <list>""",
    "simple": """<x> = <number> | <x> = <number> | <x> <op>= <number> | <l> = <list> | <u> = <array> | s = <text>
        | <list>[<i>] = <number> | <array>[<i>] = <number> | <array>[<slice>] = <number> | w[<i>, <i>] = <number>
        | <array>[<slice>] = <array> | <u> <op>= <number> | <array>[<i>] <op>= <number> | <l> += <list> | <l> *= 2
        | <list>[<slice>] = <list> | <list>.append(<number>) | <list>.extend(<list>) | <list>.insert(<i>, <number>)
        | <list>.reverse() | <list>.sort() | <list>.remove(<number>) | <list>.clear() | del <list>[<i>]
        | n[<i>] = <list> | n = [<list>] * 2
        | d[<key>] = <number> | d.update(k=<number>) | d.pop(<key>, 0) | d.setdefault(<key>, <number>)
        | a, b = b, <number> | l, m = n | z = zip(<list>, <list>) | z = enumerate(<list>) | <array>.fill(<number>)
        | <array>.sort() | np.multiply(<array>, 2, out=<array>) | site_data.grow(<list>) | site_data.call(g, <list>)
        | [<list>.append(p) for p in t if <test>] | <test> and <list>.append(1) | g(<list>) | f(<number>)
        | from math import * | assert <test>""",
    "risky": """raise ValueError('thin') | raise KeyError | import missing_module | site_data.fail() | a = missing_name
        | <x> = 1 / 0 | <x> = t[5] | t[0] = 1 | <x> = f(1, 2, 3) | m = l + t | <simple> | <simple> | <simple> | break
        | continue | return <list>""",
}
CHOICES = {word: [choice.strip() for choice in text.split("|")] for word, text in GRAMMAR.items()}

# Each `...` is a block.
COMPOUNDS = [
    "if <test>:\n...",
    "if <test>:\n...\nelse:\n...",
    "for k, c in zip(range(5), <list>):\n...",
    "for k, c in enumerate(<l>):\n    if k > 3: break\n...\nelse:\n...",
    "for l in n:\n...",
    "for v in w:\n...",
    "for k, (a, b) in zip(range(9), z):\n...",
    "try:\n...\nexcept <error>:\n...",
    "try:\n...\nexcept:\n...\nelse:\n...",
    "try:\n...\nexcept <error>:\n    raise\nexcept Exception:\n...\nfinally:\n...",
    "try:\n...\nfinally:\n...",
    "with site_data.quiet():\n...",
    "def g(p):\n...\n    return p",
    "def g(l):\n    global a\n...\n    return l",
    "def f(p, q=2, m=[1]):\n...\n    return p * q + len(m)",
    "class K:\n    def h(self):\n        <simple>\nK().h()",
]
PROBES = """a | b | c | sum(l) | l[0] | len(m) | m[-1] | sum(n[0]) + 3 * sum(n[1]) | sum(d.values()) | u[0] | u.sum()
    | v[-1] | np.dot(w[0], w[1]) + w[2].sum() | len(str(a)) | len(str(u[0]))"""


def install_site_data():
    module = types.ModuleType("site_data")
    vars(module).update(number=1.25, index=1, yes=True, no=False, same=lambda value: value)
    module.grow = lambda items: items.append(9) or 2
    module.call = lambda function, value: function(value)
    module.fail = lambda: int("x")
    module.quiet = lambda: contextlib.suppress(Exception)
    sys.modules["site_data"] = module


def expand(text, rng, depth=0):
    def choice(match):
        choices = CHOICES[match[1]]
        is_deep = match[1] in ("number", "list", "array", "text", "test") and rng.random() < depth / 4
        return expand(rng.choice(choices[:4] if is_deep else choices), rng, depth + 1)

    return re.sub(r"<(\w+)>", choice, text)


def statement(rng, depth=0):
    if depth > 1 or rng.random() < 0.65:
        return expand("<risky>" if depth and rng.random() < 0.4 else "<simple>", rng)

    def block(_):
        return textwrap.indent("\n".join(statement(rng, depth + 1) for _ in range(rng.randint(1, 3))), "    ")

    return re.sub(r"^\.\.\.$", block, expand(rng.choice(COMPOUNDS), rng), flags=re.MULTILINE)


def run(program):
    """Its variables, or None if it fails or runs away."""
    names = {}
    steps = 0

    def watch(frame, *_):
        nonlocal steps
        steps += 1
        lists = [value for value in [*frame.f_locals.values(), *names.get("n", [])] if isinstance(value, list)]
        if steps > LONGEST_RUN or any(len(value) > 100 for value in lists):
            steps = LONGEST_RUN + 1
            raise RecursionError
        return watch

    sys.settrace(lambda frame, *_: watch if frame.f_globals is names else None)
    try:
        with warnings.catch_warnings(action="ignore"):
            exec(program, names)
    except Exception:
        return None
    finally:
        sys.settrace(None)
    return names if steps <= LONGEST_RUN else None


def program_with_probes(seed):
    """A program, and the value that Python gives to some expressions after it."""
    rng = random.Random(seed)
    program = START
    for _ in range(rng.randint(2, 9)):
        longer = program + statement(rng) + "\n"
        if run(longer) is not None:
            program = longer

    before = run(START)
    after = run(program)
    values = {}
    # The last probe compares a text, since only numbers can be seen.
    for probe in [*PROBES.split("|"), f"int(s == {after['s']!r})"]:
        try:
            value = float(eval(probe.strip(), after))
        except Exception:
            continue
        if value != eval(probe.strip(), before) or rng.random() < 0.1:
            values[probe.strip()] = value
    return program, values
