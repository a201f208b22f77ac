"""Small random meshes, and random commands that change them.

Cells, nodes and the members of groups come in any order, and surfaces and lines turn either way.
"""

import itertools
from dataclasses import dataclass, field

import numpy as np

EDGES = {
    "SEG2": ("SEG3", "01"),
    "TRIA3": ("TRIA6", "01 12 20"),
    "QUAD4": ("QUAD8", "01 12 23 30"),
    "TETRA4": ("TETRA10", "01 12 20 03 13 23"),
    "PYRAM5": ("PYRAM13", "01 12 23 30 04 14 24 34"),
    "PENTA6": ("PENTA15", "01 12 20 03 14 25 34 45 53"),
    "HEXA8": ("HEXA20", "01 12 23 30 04 15 26 37 45 56 67 74"),
}


@dataclass
class Sample:
    """Its cell groups are FACE, PART within it, EDGE along it, and STUB, from node NEAR to FAR. TIP is on EDGE."""

    random: np.random.Generator
    dimension: int
    nodes: list = field(default_factory=list)
    cells: list = field(default_factory=list)
    places: dict = field(default_factory=dict)

    def node(self, place):
        if place not in self.places:
            x, y, z = np.array(place) + self.random.uniform(-0.12, 0.12, 3)
            self.places[place] = len(self.nodes)
            self.nodes.append([x, y, z + 0.1 * x * y if self.dimension == 3 else 0.0])
        return self.places[place]

    def add(self, kind, places, groups):
        nodes = [self.node(place) for place in places]
        if kind in ("SEG2", "TRIA3", "QUAD4"):
            nodes = np.roll(nodes[:: self.random.choice([1, -1])], self.random.integers(4)).tolist()
        self.cells.append((kind, nodes, groups))

    def curve(self):
        """Gives every cell its mid-edge nodes, each as far from both ends."""
        middles = {}
        for rank, (kind, nodes, groups) in enumerate(self.cells):
            richer, edges = EDGES[kind]
            keys = [frozenset(nodes[int(end)] for end in edge) for edge in edges.split()]
            for key in keys:
                if key not in middles:
                    start, end = (np.array(self.nodes[node]) for node in key)
                    aside = [0, 0, 1] if self.dimension == 2 else self.random.normal(size=3)
                    middles[key] = len(self.nodes)
                    self.nodes.append((start + end) / 2 + np.cross(end - start, aside) * self.random.uniform(0, 0.04))
            self.cells[rank] = (richer, nodes + [middles[key] for key in keys], groups)

    def text(self):
        random = self.random
        lines = [f"COOR_{self.dimension}D"]
        for node in random.permutation(len(self.nodes)):
            lines.append(f"A{node} " + " ".join(f"{x:.15E}" for x in self.nodes[node][: self.dimension]))
        for cell in random.permutation(len(self.cells)):
            kind, nodes, _ = self.cells[cell]
            lines += ["FINSF", kind, f"B{cell}", *(f"A{node}" for node in nodes)]
        for name in sorted({name for _, _, groups in self.cells for name in groups}):
            members = [f"B{cell}" for cell in random.permutation(len(self.cells)) if name in self.cells[cell][2]]
            lines += ["FINSF", "GROUP_MA", name, *members]
        lines += ["FINSF", "GROUP_NO", "TIP", f"A{self.places[random.choice([0, 0, 0, 1]), 0, 0]}"]
        for name, place in [("NEAR", (3, 2, 0)), ("FAR", (4, 3, 0))]:
            lines += ["FINSF", "GROUP_NO", name, f"A{self.places[place]}"]
        lines += ["FINSF", "GROUP_NO", "SOME", *(f"A{node}" for node in random.permutation(len(self.nodes))[:5])]
        return "\n".join([*lines, "FINSF", "FIN", ""])


def sample(random, form, is_curved):
    """`form` is "plane", "shell", "ribbed" or "solid"."""
    mesh = Sample(random, 2 if form == "plane" else 3)
    for i, j in itertools.product(range(3), range(2)):
        a, b, c, d = square = [(i, j, 0), (i + 1, j, 0), (i + 1, j + 1, 0), (i, j + 1, 0)]
        groups = ["FACE", "PART"] if i == 0 else ["FACE"]
        for corners in [square] if random.random() < 0.6 else [[a, b, c], [a, c, d]]:
            mesh.add("QUAD4" if len(corners) == 4 else "TRIA3", corners, groups)
            if form == "solid":
                above = [(x, y, 1) for x, y, _ in corners]
                mesh.add("HEXA8" if len(corners) == 4 else "PENTA6", corners + above, ["BLOCK"])
                cap = "PYRAM5" if len(corners) == 4 else "TETRA4"
                mesh.add(cap, [*above, (i + 0.5, j + 0.5, 2)], ["A_LONG_GROUP_NAME"])
    for j in range(2 * (form == "ribbed")):
        mesh.add("QUAD4", [(1, j, 0), (1, j + 1, 0), (1, j + 1, 1), (1, j, 1)], ["FACE"])
    for i in range(3):
        mesh.add("SEG2", [(i, 0, 0), (i + 1, 0, 0)], ["EDGE"])
    mesh.add("SEG2", [(3, 2, 0), (4, 3, 0)], ["STUB"])
    mesh.node((5, 5, 0))
    if is_curved:
        mesh.curve()
    return mesh


def commands(random, form):
    """Every keyword that souspoint applies, by the name of its command, with random values."""
    size = 2 if form == "plane" else 3

    def vector(scale=1.0):
        return tuple(np.round(random.normal(size=size) * scale, 3).tolist())

    def real(low, high):
        return round(random.uniform(low, high), 3)

    def one(*choices):
        return choices[random.integers(len(choices))]

    def cells():
        return one("TOUT='OUI'", "GROUP_MA='FACE'", "GROUP_MA=('PART', 'STUB')", "GROUP_MA=('EDGE', 'PART')")

    def centre():
        return one(f"POINT={vector()}", "GROUP_NO_CENTRE='TIP'")

    def direction():
        return one(f"VECT_NORMALE={vector()}", f"ANGL_NAUT={(real(-90, 90), real(-90, 90))[: size - 1]}")

    def criterion():
        return one("", "CRIT_NOEUD='TOUS'", "CRIT_NOEUD='MAJORITE'", "CRIT_NOEUD='AU_MOINS_UN'")

    def rotation():
        axis = one(f"DIR={vector()}", f"POIN_2={vector()}") if size == 3 else ""
        return f"_F(POIN_1={vector()}, ANGLE={real(-200, 200)}, {axis})"

    x = vector()
    y = f"VECT_Y={(-x[1], x[0], 0.0)}" if size == 3 else ""
    up = (0.0, 0.1, one(1.0, -1.0)) if size == 3 else (0.1, one(1.0, -1.0))
    along = (one(1.0, -1.0), 0.1, 0.0)[:size]
    surface = "FACE" if size == 3 else "EDGE"
    whole = one("'OUI'", "'NON'")
    return {
        "CREA_MAILLAGE": [
            f"CREA_MAILLE=(_F(NOM='TOP', {cells()}), _F(NOM='BOTTOM', {cells()}))",
            "CREA_POI1=(_F(NOM_GROUP_MA='MASS', GROUP_NO=('SOME', 'TIP')), _F(NOM_GROUP_MA='PINS', GROUP_MA='EDGE'))",
            f"LINE_QUAD=_F({cells()})",
            f"LINE_QUAD=_F(GROUP_MA='{'BLOCK' if form == 'solid' else 'PART'}')",
            f"QUAD_LINE=_F({cells()})",
            "HEXA20_27=_F(TOUT='OUI')",
            "PENTA15_18=_F(TOUT='OUI')",
            f"RESTREINT=_F(GROUP_MA=('PART', 'EDGE'), GROUP_NO='TIP', TOUT_GROUP_MA={whole}, TOUT_GROUP_NO={whole})",
            f"MODI_MAILLE=(_F(OPTION='QUAD8_9', {cells()}), _F(OPTION='TRIA6_7', {cells()}))",
            "MODI_MAILLE=(_F(OPTION='SEG3_4', GROUP_MA=('EDGE', 'STUB')), _F(OPTION='QUAD8_9', TOUT='OUI'))",
            f"MODI_MAILLE=_F(OPTION='QUAD_TRIA3', {cells()})",
            f"MODI_MAILLE=(_F(OPTION='QUAD_TRIA3', GROUP_MA='PART'), _F(OPTION='QUAD_TRIA3', {cells()}))",
        ],
        "MODI_MAILLAGE": [
            f"ECHELLE={real(0.5, 3)}, ROTATION=({rotation()}, {rotation()}), TRANSLATION={vector()}",
            f"ECHELLE={real(0.5, 3)}, MODI_BASE=_F(VECT_X={x}, {y}), TRANSLATION={vector()}",
            f"SYMETRIE=_F(POINT={vector()}, AXE_1={vector()}, {f'AXE_2={vector()}' if size == 3 else ''})",
            f"ORIE_NORM_COQUE=_F(GROUP_MA={one('PART', 'FACE', ('FACE', 'PART'), ('PART', 'FACE'))!r})",
            f"ORIE_NORM_COQUE=_F(GROUP_MA='{surface}', VECT_NORM={up}, GROUP_NO='TIP'), ROTATION={rotation()}",
            f"ORIE_NORM_COQUE=_F(GROUP_MA='{surface}', VECT_NORM={up})",
            f"ORIE_NORM_COQUE=_F(GROUP_MA='{surface}', VECT_NORM={up}, GROUP_NO='SOME')",
            "ORIE_LIGNE=_F(GROUP_MA=('EDGE', 'STUB'))",
            f"ORIE_LIGNE=_F(GROUP_MA='EDGE', VECT_TANG={along}, GROUP_NO='TIP')",
            f"ORIE_PEAU=_F(GROUP_MA_PEAU='{'FACE' if form == 'solid' else 'EDGE'}')",
        ],
        "ASSE_MAILLAGE": ["OPERATION='SUPERPOSE'"],
        "DEFI_GROUP": [
            f"CREA_GROUP_MA=(_F(NOM='BALL', OPTION='SPHERE', {centre()}, RAYON={real(1, 3)}, {criterion()}),"
            f" _F(NOM='BAND', OPTION='BANDE', {centre()}, {direction()}, DIST={real(0.5, 2)}, {criterion()}))",
            f"CREA_GROUP_MA=_F(NOM='ROD', OPTION='CYLINDRE', {centre()}, {direction()}, RAYON=1.5, {criterion()})",
            f"CREA_GROUP_MA=_F(NOM='FACING', OPTION='FACE_NORMALE', {one(direction(), f'VECT_NORMALE={up}')},"
            f" ANGL_PREC={real(10, 70)}, VERI_SIGNE={whole})",
            "CREA_GROUP_NO=_F(GROUP_MA='PART', NOM='OF_PART'), CREA_GROUP_MA=_F(NOM='BY', OPTION='APPUI',"
            " GROUP_NO='SOME', TYPE_APPUI='AU_MOINS_UN')",
            f"CREA_GROUP_NO=_F(NOM='SLAB', OPTION='PLAN', {centre()}, {direction()}, PRECISION={real(0.5, 2)})",
            f"CREA_GROUP_NO=_F(NOM='RIND', OPTION='ENV_SPHERE', {centre()}, RAYON=2.0, PRECISION={real(0.2, 1)})",
            f"CREA_GROUP_NO=_F(NOM='TUBE', OPTION='ENV_CYLINDRE', {centre()}, {direction()}, RAYON=1., PRECISION=0.6)",
            "CREA_GROUP_NO=(_F(TOUT_GROUP_MA='OUI'), _F(NOM='TIPS', GROUP_MA='FACE', CRIT_NOEUD='SOMMET'))",
            "CREA_GROUP_NO=(_F(NOM='PATH', OPTION='NOEUD_ORDO', GROUP_MA='EDGE', GROUP_NO_ORIG='TIP'),"
            " _F(NOM='NEXT', GROUP_NO='PATH', NUME_INIT=2, NUME_FIN=3))",
            f"CREA_GROUP_NO=_F(NOM='BORE', OPTION='TUNNEL', {cells()}, GROUP_MA_AXE='EDGE', RAYON={real(0.3, 2)})",
            "CREA_GROUP_NO=(_F(NOM='LOW', GROUP_MA='STUB'), _F(NOM='A', GROUP_NO='LOW', POSITION='FIN'),"
            " _F(NOM='B', OPTION='SEGM_DROI_ORDO', GROUP_NO='LOW', GROUP_NO_ORIG='FAR', GROUP_NO_EXTR='NEAR',"
            " PRECISION=0.5, CRITERE='ABSOLU'), _F(NOM='C', GROUP_NO='B', NUME_INIT=2, NUME_FIN=2))",
            "DETR_GROUP_MA=_F(NOM='PART'), CREA_GROUP_MA=(_F(NOM='PART', GROUP_MA='FACE', NUME_INIT=1, NUME_FIN=1),"
            " _F(NOM='REST', DIFFE=('FACE', 'PART')), _F(NOM='MIX', UNION=('EDGE', 'REST'), TYPE_MAILLE='2D'))",
        ],
    }


# They show the order of groups, and the cells that rest on nodes.
LAST_GROUPS = """
DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_NO=_F(NOM='ON', GROUP_MA='PART', CRIT_NOEUD='SOMMET'))
DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_MA=[
    *[_F(NOM='AT_' + place, GROUP_MA='PART', POSITION=place) for place in ('INIT', 'MILIEU', 'FIN')],
    *[_F(NOM=how, OPTION='APPUI', GROUP_NO='ON', TYPE_APPUI=how) for how in ('TOUT', 'SOMMET', 'MAJORITE')]])
MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ECHELLE=2.0)
"""


def call(command, keywords, read):
    if command == "ASSE_MAILLAGE":
        return f"mesh = ASSE_MAILLAGE(MAILLAGE_1=mesh, MAILLAGE_2={read}, {keywords})\n"
    reuse = "" if command == "CREA_MAILLAGE" else "reuse=mesh, "
    return f"mesh = {command}({reuse}MAILLAGE=mesh, {keywords})\n"


def study(random, form, read, turn):
    """Some commands on the mesh that `read` gives. They include the keyword of rank `turn`."""
    pairs = [(command, keywords) for command, some in commands(random, form).items() for keywords in some]
    chosen = [pairs[turn % len(pairs)], *(pairs[rank] for rank in random.choice(len(pairs), random.integers(3)))]
    calls = [call(*pair, read) for pair in dict.fromkeys(chosen)]
    return f"mesh = {read}\n" + "".join(random.permutation(calls)) + LAST_GROUPS
