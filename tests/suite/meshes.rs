//! Small meshes from their dimensions, as `.mail` text.

pub type Point = [f64; 3];

/// Nodes at one place are one node. Cells are M1, M2... in the order added.
#[derive(Default, Clone)]
pub struct Mail {
    nodes: Vec<Point>,
    sections: String,
    groups: std::collections::BTreeMap<(&'static str, String), String>,
    cells: usize,
}

impl Mail {
    fn node(&mut self, point: Point) -> String {
        let is_same = |other: &Point| (0..3).all(|k| (other[k] - point[k]).abs() < 1e-12);
        let rank = self.nodes.iter().position(is_same).unwrap_or_else(|| {
            self.nodes.push(point);
            self.nodes.len() - 1
        });
        format!(" N{}\n", rank + 1)
    }

    /// `groups` are separated by blanks.
    pub fn cell(mut self, groups: &str, kind: &str, points: &[Point]) -> Self {
        let nodes: String = points.iter().map(|&point| self.node(point)).collect();
        self.cells += 1;
        self.sections += &format!("{kind}\n M{}{nodes}FINSF\n", self.cells);
        for group in groups.split_whitespace() {
            *self.groups.entry(("GROUP_MA", group.to_owned())).or_default() += &format!(" M{}\n", self.cells);
        }
        self
    }

    pub fn mark(mut self, group: &str, point: Point) -> Self {
        let node = self.node(point);
        *self.groups.entry(("GROUP_NO", group.to_owned())).or_default() += &node;
        self
    }

    /// Hexahedra, or quadrangles when there is no step along Z, from `low` to `high`.
    pub fn block(mut self, groups: &str, low: Point, high: Point, steps: [usize; 3]) -> Self {
        let corners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
        let (kind, count) = if steps[2] == 0 { ("QUAD4", 4) } else { ("HEXA8", 8) };
        for cell in 0..steps[0] * steps[1] * steps[2].max(1) {
            let first = [cell % steps[0], cell / steps[0] % steps[1], cell / steps[0] / steps[1]];
            let place = |corner: [usize; 3]| {
                [0, 1, 2].map(|k| low[k] + (high[k] - low[k]) * (first[k] + corner[k]) as f64 / steps[k].max(1) as f64)
            };
            self = self.cell(groups, kind, &corners.map(place)[..count]);
        }
        self
    }

    /// Quadratic segments along a curve, for parameters from 0 to 1.
    pub fn pipe(self, groups: &str, count: usize, curve: impl Fn(f64) -> Point) -> Self {
        (0..count).fold(self, |mail, rank| {
            mail.cell(groups, "SEG3", &[0.0, 1.0, 0.5].map(|along| curve((rank as f64 + along) / count as f64)))
        })
    }

    pub fn moved(mut self, motion: impl Fn(Point) -> Point) -> Self {
        for node in self.nodes.iter_mut() {
            *node = motion(*node);
        }
        self
    }

    pub fn text(&self) -> String {
        let nodes: String =
            (1..).zip(&self.nodes).map(|(number, [x, y, z])| format!(" N{number} {x:?} {y:?}\n  {z:?}\n")).collect();
        let groups: String = self
            .groups
            .iter()
            .map(|((keyword, name), members)| format!("{keyword} NOM={name}\n{members}FINSF\n"))
            .collect();
        format!("COOR_3D\n{nodes}FINSF\n{}{groups}FIN\n", self.sections)
    }
}

pub fn cube(steps: usize) -> Mail {
    Mail::default().block("ALL", [0.0; 3], [1.0; 3], [steps; 3])
}

pub fn square(steps: usize) -> Mail {
    Mail::default().block("ALL", [0.0; 3], [1.0, 1.0, 0.0], [steps, steps, 0])
}
