//! How much a page may hold, and what would make a larger one fit. No value has been read yet.

use super::contents::Contents;
use super::drawing::Drawing;
use super::scene::Scene;
use crate::base::error::{Result, bail};
use crate::base::text;
use crate::element::Vector;
use crate::field::Location;

/// Some 45 MB.
const MOST_VALUES: usize = 10_000_000;
/// Some 400 MB of vertices and indices in the browser.
const MOST_FACETS: usize = 4_000_000;
/// How many groups are tried, from the largest; and how many times a box is halved.
const MOST_TRIED: usize = 30;

/// A page, with the drawing of each field. A mesh alone has one drawing.
pub(super) struct Sizer<'a> {
    pub scene: &'a Scene,
    pub contents: &'a Contents,
    pub drawings: &'a [Drawing],
    pub drawing_of_field: &'a [usize],
}

#[derive(Clone, Copy)]
struct Size {
    values: usize,
    /// Of the largest drawing, with all groups shown.
    facets: usize,
}

/// A narrower request.
#[derive(Clone, Copy, Default)]
struct Choice {
    one_step: bool,
    fields: Fields,
    part: Part,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Fields {
    #[default]
    All,
    /// The one that the page opens with.
    First,
    /// One component of that.
    Leading,
}

#[derive(Clone, Copy, Default)]
enum Part {
    #[default]
    Whole,
    Group(usize),
    /// Between two corners.
    Box([Vector; 2]),
}

fn in_millions(count: usize) -> String {
    if count < 100_000 { count.to_string() } else { format!("{} million", count.div_ceil(100_000) as f64 / 10.0) }
}

impl Sizer<'_> {
    pub fn check(&self) -> Result<()> {
        if self.fits(Choice::default()) {
            return Ok(());
        }
        let whole = self.size(Choice::default());
        let has_too_many_values = whole.values > MOST_VALUES;
        let (noun, most) = if has_too_many_values { ("values", MOST_VALUES) } else { ("facets", MOST_FACETS) };
        let count = |size: Size| in_millions(if has_too_many_values { size.values } else { size.facets });
        let mut advice = String::new();
        for choice in self.fitting_choices() {
            advice += &format!("\n  {}: {} {noun}", self.settings(choice), count(self.size(choice)));
        }
        if !advice.is_empty() {
            advice = format!(" Any of these makes it fit:{advice}");
        }
        bail!(
            Unsuitable: "the page would hold {} {noun}, and the most is {}.{advice}\nAny choice of steps, places or \
            layers makes it smaller, and <<cloud>> has no limit",
            count(whole), in_millions(most)
        )
    }

    /// The least drastic that fit.
    fn fitting_choices(&self) -> Vec<Choice> {
        let may_choose = self.contents.may_choose_fields && !self.contents.fields.is_empty();
        let of_fields = if may_choose { &[Fields::All, Fields::First, Fields::Leading][..] } else { &[Fields::All] };
        let mut whole_ones = Vec::new();
        for one_step in [false, true] {
            whole_ones.extend(of_fields.iter().map(|&fields| Choice { one_step, fields, part: Part::Whole }));
        }

        let mut found: Vec<Choice> = Vec::new();
        for &choice in &whole_ones {
            let is_needless =
                found.iter().any(|other| other.one_step <= choice.one_step && other.fields <= choice.fields);
            if !is_needless && self.fits(choice) {
                found.push(choice);
            }
        }
        found.extend(self.in_a_part(Choice::default(), self.groups()));
        if found.is_empty() {
            found.extend(whole_ones.iter().find_map(|&choice| self.in_a_part(choice, self.groups())));
            found.extend(whole_ones.iter().find_map(|&choice| self.in_a_part(choice, self.boxes())));
        }
        found
    }

    fn in_a_part(&self, choice: Choice, parts: Vec<Part>) -> Option<Choice> {
        parts.into_iter().map(|part| Choice { part, ..choice }).find(|&choice| self.fits(choice))
    }

    /// From the largest.
    fn groups(&self) -> Vec<Part> {
        let mut groups: Vec<usize> = (0..self.scene.groups.len()).collect();
        groups.sort_by_key(|&group| std::cmp::Reverse(self.scene.groups[group].members.len()));
        groups.into_iter().take(MOST_TRIED).map(Part::Group).collect()
    }

    /// The first half of the structure along its longest axis, then the first quarter, and so on.
    fn boxes(&self) -> Vec<Part> {
        let [low, high] = self.scene.bounds();
        let (axis, length) = (high - low).argmax();
        let mut boxes = Vec::new();
        for halvings in 1..=MOST_TRIED as i32 {
            // Sections stand out of the mesh.
            let mut corners = [low.add_scalar(-length), high.add_scalar(length)];
            corners[1][axis] = low[axis] + length * 0.5_f64.powi(halvings);
            boxes.push(Part::Box(corners));
        }
        boxes
    }

    fn settings(&self, choice: Choice) -> String {
        let mut settings = Vec::new();
        if choice.fields >= Fields::First {
            let first = &self.contents.fields[self.contents.first];
            settings.push(format!("<<fields {}>>", first.field.name));
            if choice.fields == Fields::Leading {
                settings.push(format!("<<components {}>>", first.field.components[first.stored_leading()].name));
            }
        }
        if choice.one_step {
            settings.push("<<last_step>>".to_owned());
        }
        match choice.part {
            Part::Whole => {}
            Part::Group(group) => settings.push(format!("<<groups {}>>", self.scene.groups[group].name)),
            Part::Box(corners) => {
                let numbers: Vec<String> = corners.iter().flatten().map(|&x| text::brief(x)).collect();
                settings.push(format!("<<within {}>>", numbers.join(",")));
            }
        }
        settings.join(" ")
    }

    fn fits(&self, choice: Choice) -> bool {
        // A box bares cells that are not counted here, and parts a displacement from its field.
        let margin = match choice.part {
            Part::Box(_) if self.scene.inner.is_empty() => 2,
            Part::Box(_) => 4,
            _ => 1,
        };
        let Size { values, facets } = self.size(choice);
        values * margin <= MOST_VALUES && facets * margin <= MOST_FACETS
    }

    fn size(&self, choice: Choice) -> Size {
        let Self { scene, contents, drawings, drawing_of_field } = self;
        let mesh = &scene.placer.mesh;
        let is_chosen = |cell: u32| match choice.part {
            Part::Whole => true,
            Part::Group(group) => scene.families.is_in(scene.families.of(cell), group),
            Part::Box([_, high]) => mesh.cells.nodes(cell).iter().any(|&node| mesh.point(node) <= high),
        };
        let cells: Vec<u32> = scene.cells.iter().copied().filter(|&cell| is_chosen(cell)).collect();
        let nodes = mesh.nodes_of(&cells);

        let mut values = 0;
        let mut is_used = vec![contents.fields.is_empty(); drawings.len()];
        for (rank, shown) in contents.fields.iter().enumerate() {
            let deforms_first = contents.fields[contents.first].displacement == Some(rank);
            if choice.fields >= Fields::First && rank != contents.first && !deforms_first {
                continue;
            }
            let support = &drawings[drawing_of_field[rank]].support;
            let entities = if support.location == Location::Nodes { &nodes } else { &cells };
            let rows: usize = entities.iter().filter_map(|&entity| support.layout(entity)).map(|one| one.rows()).sum();
            let width = if choice.fields == Fields::Leading && !deforms_first { 1 } else { shown.field.width() };
            let steps = if choice.one_step { 1 } else { shown.field.steps.len() };
            values += rows * width * steps;
            is_used[drawing_of_field[rank]] |= shown.is_listed;
        }
        let used = drawings.iter().zip(is_used).filter(|(_, is_used)| *is_used);
        Size { values, facets: used.map(|(drawing, _)| self.facets(drawing, is_chosen)).max().unwrap_or(0) }
    }

    fn facets(&self, drawing: &Drawing, is_chosen: impl Fn(u32) -> bool) -> usize {
        let mut count = 0;
        let mut covers = &drawing.covers[..];
        for (rank, &cell) in self.scene.cells.iter().enumerate() {
            let Some(form) = drawing.form_at(rank) else { continue };
            let own = covers.split_off(..form.sides.len()).unwrap_or_default();
            if !is_chosen(cell) {
                continue;
            }
            count += form.facets.len();
            for ((other, &cover), on_side) in self.scene.neighbours.of(cell).zip(own).zip(&form.sides) {
                if cover > 0 && other.is_some_and(&is_chosen) {
                    count -= on_side;
                }
            }
        }
        count
    }
}
