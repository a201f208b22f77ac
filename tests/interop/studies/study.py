"""A whole study from its seed, and its files."""

import numpy as np

from . import lines, plain, surfaces
from .mesh import Mesh
from .part import Name

MAKERS = {
    "DKT": surfaces.plate,
    "DST": surfaces.plate,
    "Q4G": surfaces.plate,
    "COQUE_3D": surfaces.thick_shell,
    "COQUE_AXIS": surfaces.meridian,
    "GRILLE_EXCENTRE": surfaces.grid,
    "GRILLE_MEMBRANE": surfaces.grid,
    "MEMBRANE": surfaces.membrane,
    "POU_D_EM": lines.fibre_beam,
    "POU_D_TGM": lines.fibre_beam,
    "TUYAU_3M": lines.pipe,
    "TUYAU_6M": lines.pipe,
    "DKTG": surfaces.global_plate,
    "Q4GG": surfaces.global_plate,
    "3D": plain.solid,
    "DIS_T": plain.spring,
}
# Any twelve seeds in a row lead with each of these once.
LEADERS = list(MAKERS)[:12]
ONLY_LINEAR = {"DST", "Q4G", "DKTG", "Q4GG"}
ONLY_NON_LINEAR = {"POU_D_TGM"}
# Not Q4G, since code_aster fails to write the forces of its triangles with CARA_ELEM.
WITH_FORCES = {"DKT", "DST", "COQUE_3D", "TUYAU_3M", "TUYAU_6M"}
ONLY_FLAT = {"COQUE_3D", "COQUE_AXIS"}


def python(value):
    """A value as it is written in a command file, where a dictionary is a factor."""
    if isinstance(value, Name):
        return value.text
    if isinstance(value, dict):
        return call("_F", **value)
    if isinstance(value, list | tuple | np.ndarray):
        return "(" + "".join(f"{python(item)}, " for item in value) + ")"
    return repr(value.item() if isinstance(value, np.generic) else value)


def call(command, /, **keywords):
    return f"{command}({', '.join(f'{name}={python(value)}' for name, value in keywords.items())})"


def by_keyword(factors):
    grouped = {}
    for keyword, factor in factors:
        grouped.setdefault(keyword, []).append(factor)
    return grouped


def choose_modelisations(leader, is_linear, random):
    if leader == "COQUE_AXIS":
        return [leader] * 3
    # The cells of a model's pipes are all SEG3 or all SEG4, so a study has one pipe at most.
    barred = {"COQUE_AXIS", "TUYAU_3M", "TUYAU_6M"} | (ONLY_NON_LINEAR if is_linear else ONLY_LINEAR)
    others = [name for name in MAKERS if name not in barred]
    repeats = 1 if leader.startswith("TUYAU") else 3
    chosen = [leader] * repeats + list(random.choice(others, random.integers(0, 5)))
    return [str(name) for name in random.permutation(chosen)]


class Study:
    def __init__(self, seed):
        random = np.random.default_rng(seed)
        leader = LEADERS[seed % len(LEADERS)]
        self.is_linear = leader in ONLY_LINEAR or (random.random() < 0.5 and leader not in ONLY_NON_LINEAR)
        names = choose_modelisations(leader, self.is_linear, random)
        mesh = Mesh(2 if "COQUE_AXIS" in names else 3)
        self.dimension = mesh.dimension
        self.parts = [MAKERS[name](mesh, random, name) for name in names]
        self.mesh_text = mesh.text(random)
        self.section_text = lines.section_mesh(random).text(random)
        self.reads_med = random.random() < 0.5
        self.stores_sections = random.random() < 0.6 and ONLY_FLAT.isdisjoint(names)

    def has_any(self, *modelisations):
        return any(part.modelisation in modelisations for part in self.parts)

    def commands(self):
        """It prints the points to unit 8, the stresses to 38, any forces to 39, and the result to 80."""
        statements = ["DEBUT()", *self.modelling(), *self.materials(), *self.solving(), *self.printing(), "FIN()"]
        return "\n".join(statements) + "\n"

    def modelling(self):
        yield "mesh = " + call("LIRE_MAILLAGE", FORMAT="MED" if self.reads_med else "ASTER", UNITE=20)
        elements = [
            {"GROUP_MA": part.groups, "PHENOMENE": "MECANIQUE", "MODELISATION": part.modelisation}
            for part in self.parts
        ]
        yield "model = " + call("AFFE_MODELE", MAILLAGE=Name("mesh"), AFFE=elements, VERI_PLAN="NON")
        characteristics = by_keyword(factor for part in self.parts for factor in part.characteristics)
        fibres = by_keyword(factor for part in self.parts for factor in part.fibres)
        if fibres:
            yield "section = " + call("LIRE_MAILLAGE", FORMAT="ASTER", UNITE=21)
            for factor in fibres.get("SECTION", []):
                factor["MAILLAGE_SECT"] = Name("section")
            yield "fibres = " + call("DEFI_GEOM_FIBRE", **fibres)
            characteristics["GEOM_FIBRE"] = Name("fibres")
        yield "cara = " + call("AFFE_CARA_ELEM", MODELE=Name("model"), **characteristics)

    def materials(self):
        yield "unit = DEFI_MATERIAU(ELAS=_F(E=1.0, NU=0.0))"
        stiffness = {"M_LLLL": 1.0, "M_TTTT": 1.0, "M_LTLT": 1.0, "M_LLTT": 0.0, "M_LLLT": 0.0, "M_TTLT": 0.0}
        yield "cloth = " + call("DEFI_MATERIAU", ELAS_MEMBRANE=stiffness)
        keywords = {"AFFE": []}
        for part in self.parts:
            material = Name("cloth" if part.modelisation == "MEMBRANE" else "unit")
            keywords["AFFE"].append({"GROUP_MA": part.groups, "MATER": material})
        if beams := self.beam_groups():
            names = [factor["GROUP_FIBRE"] for part in self.parts for _, factor in part.fibres]
            laws = {"GROUP_FIBRE": names, "MATER": Name("unit"), "RELATION": "ELAS"}
            yield "laws = " + call("DEFI_COMPOR", GEOM_FIBRE=Name("fibres"), MATER_SECT=Name("unit"), MULTIFIBRE=laws)
            keywords["AFFE_COMPOR"] = {"GROUP_MA": beams, "COMPOR": Name("laws")}
        yield "matter = " + call("AFFE_MATERIAU", MAILLAGE=Name("mesh"), **keywords)

    def beam_groups(self):
        return [group for part in self.parts if part.fibres for group in part.groups]

    def solving(self):
        motions = [motion for part in self.parts for motion in part.motions]
        forces = [force for part in self.parts for force in part.forces]
        yield "motions = " + call("AFFE_CHAR_CINE", MODELE=Name("model"), MECA_IMPO=motions)
        loads = [{"CHARGE": Name("motions")}]
        if forces:
            yield "forces = " + call("AFFE_CHAR_MECA", MODELE=Name("model"), FORCE_NODALE=forces)
            loads.append({"CHARGE": Name("forces")})
        keywords = {"MODELE": Name("model"), "CHAM_MATER": Name("matter"), "CARA_ELEM": Name("cara"), "EXCIT": loads}
        if self.is_linear:
            yield "result = " + call("MECA_STATIQUE", **keywords)
            return
        keywords["COMPORTEMENT"] = [{"TOUT": "OUI", "RELATION": "ELAS"}]
        if beams := self.beam_groups():
            keywords["COMPORTEMENT"].append({"GROUP_MA": beams, "RELATION": "MULTIFIBRE"})
        yield "times = DEFI_LIST_REEL(VALE=(0.0, 1.0))"
        yield "result = " + call("STAT_NON_LINE", INCREMENT={"LIST_INST": Name("times")}, **keywords)

    def printing(self):
        yield 'points = CALC_CHAM_ELEM(MODELE=model, CARA_ELEM=cara, OPTION="COOR_ELGA")'
        everything = {"TOUT": "OUI", "TOUT_CMP": "OUI"}
        stresses = {"RESULTAT": Name("result"), "NOM_CHAM": "SIEF_ELGA", "NUME_ORDRE": 1}
        for unit, source in [(8, {"CHAM_GD": Name("points"), "CARA_ELEM": Name("cara")}), (38, stresses)]:
            yield "table = " + call("CREA_TABLE", RESU=source | everything)
            yield call("IMPR_TABLE", TABLE=Name("table"), UNITE=unit, SEPARATEUR=",", FORMAT_R="E23.15")
        # Section forces have no sub-points, on cells whose stresses do.
        if groups := [group for part in self.parts if part.modelisation in WITH_FORCES for group in part.groups]:
            result = Name("result")
            yield call("CALC_CHAMP", reuse=result, RESULTAT=result, GROUP_MA=groups, CONTRAINTE="EFGE_ELGA")
            yield "table = " + call("CREA_TABLE", RESU=stresses | {"NOM_CHAM": "EFGE_ELGA"} | everything)
            yield call("IMPR_TABLE", TABLE=Name("table"), UNITE=39, SEPARATEUR=",", FORMAT_R="E23.15")
        form = {"CARA_ELEM": Name("cara")} if self.stores_sections else {"VISU_SP": "NON"}
        yield call("IMPR_RESU", FORMAT="MED", UNITE=80, RESU={"RESULTAT": Name("result"), "NUME_ORDRE": 1} | form)
