//! What the interpreter makes of Python, seen through one keyword of one command.

use super::{CommandFile, Inclusion};
use crate::base::error::{Result, bail};
use crate::base::report::Report;
use crate::comm::call::{Call, Factor};
use crate::comm::on_large_stack;

/// Unit 11 is the only file that can be included.
fn follow(source: &str, report: &Report) -> Result<Vec<Call>> {
    let open = |inclusion: &Inclusion| match inclusion {
        Inclusion::Unit(11) => {
            Ok(CommandFile { name: Some("more.comm".into()), text: "a = 2 * b\ndef f():\n    return c\n".into() })
        }
        _ => bail!("there is no such file"),
    };
    super::follow(&[CommandFile { name: None, text: source.to_owned() }], &open, report)
}

fn keyword<T>(code: &str, expression: &str, read: impl Fn(&Factor) -> Result<T> + Sync) -> Result<T>
where
    T: Send,
{
    let source = format!("{code}\nAFFE_MODELE(V={expression})\n");
    on_large_stack(|| read(&follow(&source, &Report::default())?.last().unwrap().top()?))
}

fn numbers(code: &str, expression: &str) -> Result<Vec<f64>> {
    keyword(code, expression, |top| top.reals("V"))
}

#[test]
fn numbers_are_worked_out_as_python_would() {
    let cases: [(&str, &str, &[f64]); 20] = [
        ("a = 7; b = -2", "(a / b, a // b, a % b, -a ** 2, 2 ** -1)", &[-3.5, -4.0, -1.0, -49.0, 0.5]),
        (
            "import math\nimport numpy as np\nfrom math import cos as c",
            "[math.sqrt(4), c(np.pi), np.deg2rad(180) / pi]",
            &[2.0, -1.0, 1.0],
        ),
        ("a, (b, c) = 1, [2, 3]\nl = [a, b, c, 4]", "l[-1:0:-2] + [l[0], len(l)]", &[4.0, 2.0, 1.0, 4.0]),
        ("d = dict(x=1, **{'y': 2})\nd['z'] = 3\nd.update(x=5)", "[d[k] for k in d if k != 'y']", &[5.0, 3.0]),
        (
            "l = []\nfor i in range(9):\n    if i == 1: continue\n    if i > 3: break\n    l.append(i)",
            "l",
            &[0.0, 2.0, 3.0],
        ),
        ("l = m = [1]\nl += [2]\nt = u = (1,)\nt += (2,)", "m + list(u)", &[1.0, 2.0, 1.0]),
        ("n = 0\nwhile n < 3:\n\tn += 1", "n", &[3.0]),
        (
            "def f(a, b=2, *c, **k):\n    return a * b + sum(c) + k.get('z', 0)\ng = lambda x: f(x, z=1)",
            "(f(1, 3, 4), g(2))",
            &[7.0, 5.0],
        ),
        ("import numpy", "(numpy.linspace(0, 1, 3) * 2 + numpy.array([1, 1, 1])).tolist()", &[1.0, 2.0, 3.0]),
        ("", "[x for y, z in zip((1, 2), (3, 4)) for x in (y, z, max(y, z))]", &[1.0, 3.0, 3.0, 2.0, 4.0, 4.0]),
        ("print 'old', 1\nif 1:\n\tprint >>f, \"a\" % (1,\n 2)\n\ta = 7 / 2", "a", &[3.0]),
        ("from __future__ import division\nprint 'old'", "7 / 2", &[3.5]),
        ("a = 2.\nif a > 2.5:\n    raise ValueError, 'thick'", "a", &[2.0]),
        ("a = 1.5D1", "a", &[15.0]),
        ("a = 1\nclass C: pass\nb = 010\nimport os\nos.system('x')\nwhile True: pass", "a", &[1.0]),
        ("try:\n    a = 2\nexcept ValueError, e:\n    a = 3", "a", &[2.0]),
        ("def set():\n    global a\n    a = 4\na = 1\nset()", "a", &[4.0]),
        ("a = 1\nif __name__ == '__main__':\n    a = 2 if 'b' in 'abc' and not None else 3", "a", &[2.0]),
        ("i = 5\nl = [i for i in range(2)]", "i", &[5.0]),
        ("s = '''\nprint a\n'''\nl = [1, 2]\nprint(l, unknown)", "l", &[1.0, 2.0]),
    ];
    for (code, expression, expected) in cases {
        assert_eq!(numbers(code, expression).unwrap(), expected, "{code}");
    }
}

#[test]
fn aliases_exceptions_and_arrays_behave_as_pythons() {
    let cases: [(&str, &str, &[f64]); 13] = [
        ("u = np.array([1, 2])\nu[0] = 7.9", "u", &[7.0, 2.0]),
        ("u = np.zeros((2, 2))\nv = u[:, 1]\nv += 3\nw = u.T\nw[0, 1] = 5", "u", &[0.0, 3.0, 5.0, 3.0]),
        ("l = [1, 2, 3]\nm = l[:2]\nm[0] = 9", "l", &[1.0, 2.0, 3.0]),
        ("z = zip([1], [2])\nl = list(z)", "len(list(z))", &[0.0]),
        ("l = [1, 1, 1]\nfor i, x in enumerate(l):\n    if i < 2: l[i + 1] += x", "l", &[1.0, 2.0, 3.0]),
        ("e = 0.2\nfrom math import *", "round(e, 2)", &[2.72]),
        ("", "(1 // 0.1, len(str(1e-5)), len(str(1 > 0)))", &[9.0, 5.0, 4.0]),
        (
            "def f():\n    raise KeyError\nl = []\ntry:\n    l.append(f())\nexcept ValueError:\n    l.append(1)\n\
             except LookupError:\n    l.append(2)\nfinally:\n    l.append(3)",
            "l",
            &[2.0, 3.0],
        ),
        ("try:\n    import data\n    a = 1\nexcept ImportError:\n    raise", "a", &[1.0]),
        ("try:\n    a = 1\n    import data\nexcept ImportError:\n    pass", "a", &[1.0]),
        ("b = 3\nINCLUDE(UNITE=11)\nc = 4", "(a, f())", &[6.0, 4.0]),
        ("b = 3\nexec(compile(open('./fort.11').read(), 'x', 'exec'))", "a", &[6.0]),
        ("for i in range(2):\n    exec('t%d = i + 5' % i)", "(t0, t1)", &[5.0, 6.0]),
    ];
    for (code, expression, expected) in cases {
        assert_eq!(numbers(code, expression).unwrap(), expected, "{code}");
    }
}

#[test]
fn what_unread_code_might_have_changed_is_unknown() {
    for code in [
        "try:\n    import data\n    a = 1\nexcept ImportError:\n    a = 2",
        "a = 1\ntry:\n    STAT_NON_LINE()\nexcept:\n    a = 2",
        "a = 1\nwith guard():\n    b = 1 / 0\n    a = 2",
        "from data import shuffle\na = [1, 2]\nshuffle(a)",
        "a = [1]\nb = a if unknown else []\nb.append(2)",
        "a = np.ones(2)\nb = a.view()\nb[0] = 2",
        "a = [1]\nrows = [a]\nif unknown:\n    for row in rows: row[0] = 2",
        "a = 1\nclass K:\n    def f(self):\n        global a\n        a = 2\nK().f()",
        "a = [1]\nunknown and a.append(2)",
    ] {
        assert!(numbers(code, "a").unwrap_err().to_string().contains("cannot be worked out"), "{code}");
    }
}

#[test]
fn names_are_built_in_every_usual_way() {
    let names = "['G%d' % i, 'G%02d_%s' % (i, 'a'), 'G' + str(i), f'G{i:03d}', 'G{}{n}'.format(i, n='b'), \
                 '_'.join(['g', 'h']).upper()]";
    assert_eq!(keyword("i = 7", names, |top| top.texts("V")).unwrap(), ["G7", "G07_a", "G7", "G007", "G7b", "G_H"]);
}

#[test]
fn what_cannot_be_worked_out_is_an_error_with_its_line_and_reason() {
    let deep = format!("a = {}1{}", "(".repeat(300), ")".repeat(300));
    let long = format!("a = 1{}", "+1".repeat(100_000));
    for (code, said) in [
        ("b = 1", "line 2, `a` is not defined"),
        ("from data import a", "line 1, `a` comes from the module data"),
        ("a = 1\nif unknown > 0:\n    a = 2", "line 2, `unknown` is not defined"),
        ("a = [1]\nfor x in open('f'):\n    a.append(x)", "line 2, open() is not among"),
        ("a = [1]\nb = a\nb.sort(key=abs)", "line 3, the method sort()"),
        ("a = [1]\ndef grow(l):\n    l.append(2)\nif unknown:\n    grow(a)", "`unknown` is not defined"),
        ("a = 1\na = 0777", "line 2, the statement is not valid Python 3"),
        ("a = 1 / 0", "division by zero"),
        ("a = 0\nwhile True:\n    a += 1", "more steps or memory"),
        ("a = [0] * 10 ** 12", "more than 200000 items"),
        ("a = [0]\nfor i in range(99):\n    a = a + a", "more than 200000 items"),
        ("s = 'x' * 100000\na = [FORMULE(VALE=s) for i in range(100000)]", "more steps or memory"),
        ("a = []\na.append(a)", "nests too deeply"),
        ("def f(n):\n    return f(n + 1)\na = f(0)", "nest too deeply"),
        (&deep, "nests too deeply"),
        (&long, "nests too deeply"),
    ] {
        let message = numbers(code, "a").unwrap_err().to_string();
        assert!(message.contains(said), "{}: {message}", crate::base::names::excerpt(code));
    }
}

#[test]
fn commands_after_fin_do_not_count() {
    let calls = follow("DEBUT()\nAFFE_MODELE(V=1)\nFIN()\nAFFE_MODELE(V=2)\n", &Report::default()).unwrap();
    assert_eq!(calls.last().unwrap().top().unwrap().reals("V").unwrap(), [1.0]);
}

#[test]
fn commands_after_an_exit_do_not_count() {
    let calls = follow("import sys\nAFFE_MODELE(V=1)\nsys.exit()\nAFFE_MODELE(V=2)\n", &Report::default()).unwrap();
    assert_eq!(calls.len(), 1);
}

#[test]
fn a_keyword_keeps_the_value_that_it_had_at_the_call() {
    let calls = follow("l = [1]\nAFFE_MODELE(V=l)\nl.append(2)\n", &Report::default()).unwrap();
    assert_eq!(calls[0].top().unwrap().reals("V").unwrap(), [1.0]);
}
