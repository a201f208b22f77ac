//! An XDMF document, whose elements may stand for others: by `xi:include`, or by a `Reference`.
//!
//! Both point with XPath. What writers use of it is followed: `/` and `//`, names and `*`, and the tests `[2]`,
//! `[@Name='mesh']` and `[self::Topology or self::Geometry]`.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::base::error::{Result, bail, ensure, error};
use crate::base::names::excerpt;
use crate::format::xml::Element;

const MOST_HOPS: usize = 16;
/// Inclusions may multiply the elements, and paths search them. This many may be visited, and 20 for each byte.
const FREE_VISITS: usize = 1_000_000;

type Found<'a> = Rc<[&'a Element<'a>]>;

pub(super) struct Document<'a> {
    root: &'a Element<'a>,
    /// Every step of a series has the same paths.
    paths: RefCell<HashMap<String, Found<'a>>>,
    visits_left: Cell<usize>,
}

impl<'a> Document<'a> {
    pub fn new(root: &'a Element<'a>, bytes: usize) -> Self {
        Self { root, paths: RefCell::default(), visits_left: Cell::new(FREE_VISITS + 20 * bytes) }
    }

    /// Counts work against the document's limit.
    pub fn visit(&self, count: usize) -> Result<()> {
        let left = self.visits_left.get().checked_sub(count);
        self.visits_left
            .set(left.ok_or_else(|| error!("the references lead to more than a file of this size may hold"))?);
        Ok(())
    }

    /// Those that it has, with each inclusion and reference replaced by what it stands for.
    pub fn children(&self, parent: &'a Element<'a>) -> Result<Vec<&'a Element<'a>>> {
        let mut children = Vec::new();
        for child in &parent.children {
            self.resolve(child, 0, &mut children)?;
        }
        Ok(children)
    }

    pub fn all(&self, parent: &'a Element<'a>, name: &str) -> Result<Vec<&'a Element<'a>>> {
        Ok(self.children(parent)?.into_iter().filter(|child| child.is(name)).collect())
    }

    /// The elements that an `xpointer` stands for.
    pub fn pointed_at(&self, pointer: &str) -> Result<Vec<&'a Element<'a>>> {
        let mut found = Vec::new();
        for element in self.select(path_of_pointer(pointer).trim())?.iter() {
            self.resolve(element, 0, &mut found)?;
        }
        Ok(found)
    }

    fn resolve(&self, element: &'a Element<'a>, hops: usize, out: &mut Vec<&'a Element<'a>>) -> Result<()> {
        self.visit(1)?;
        if let Some(file) = included_file(element) {
            bail!("found an inclusion of `{}` in a file that is included itself", excerpt(file));
        }
        let path = if is_inclusion(element) {
            path_of_pointer(element.required("xpointer")?)
        } else {
            match element.attribute("Reference") {
                Some(word) if word.eq_ignore_ascii_case("XML") => element.texts.concat(),
                Some(path) => path.to_owned(),
                None => {
                    out.push(element);
                    return Ok(());
                }
            }
        };
        ensure!(hops < MOST_HOPS, "the reference `{}` leads back to itself", excerpt(path.trim()));
        self.select(path.trim())?.iter().try_for_each(|target| self.resolve(target, hops + 1, out))
    }

    fn select(&self, path: &str) -> Result<Found<'a>> {
        if let Some(found) = self.paths.borrow().get(path) {
            return Ok(Rc::clone(found));
        }
        let unknown = || error!("found the path `{}`, which is more of XPath than is followed", excerpt(path));
        // `None` is the document, whose one child is the root.
        let mut parents = vec![None];
        let mut rest = path;
        while !rest.is_empty() {
            rest = rest.strip_prefix('/').ok_or_else(unknown)?;
            if let Some(after) = rest.strip_prefix('/') {
                rest = after;
                parents = self.with_descendants(parents)?;
            }
            let step = Step::take(&mut rest).ok_or_else(unknown)?;
            let mut chosen = Vec::new();
            for parent in parents {
                let children = parent.map_or(std::slice::from_ref(self.root), |parent: &Element| &parent.children);
                self.visit(children.len() * (1 + step.tests.len()))?;
                chosen.extend(step.choose(children).ok_or_else(unknown)?.into_iter().map(Some));
            }
            parents = chosen;
        }
        let found: Found = parents.into_iter().flatten().collect();
        ensure!(!found.is_empty(), "the path `{}` leads to nothing", excerpt(path));
        self.paths.borrow_mut().insert(path.to_owned(), Rc::clone(&found));
        Ok(found)
    }

    fn with_descendants(&self, parents: Vec<Option<&'a Element<'a>>>) -> Result<Vec<Option<&'a Element<'a>>>> {
        let mut seen = HashSet::new();
        let mut all = Vec::new();
        for parent in parents {
            let top = parent.unwrap_or(self.root);
            let below = top.descendants();
            self.visit(below.len())?;
            all.extend(parent.is_none().then_some(None));
            let elements = std::iter::once(top).chain(below);
            all.extend(elements.filter(|element| seen.insert(std::ptr::from_ref(*element))).map(Some));
        }
        Ok(all)
    }
}

fn is_inclusion(element: &Element) -> bool {
    element.name.rsplit(':').next() == Some("include")
}

/// The other file that an element stands for a part of.
pub(super) fn included_file<'a>(element: &'a Element) -> Option<&'a str> {
    element.attribute("href").filter(|file| is_inclusion(element) && !file.is_empty())
}

/// The XPath of `xpointer(PATH)`, or of `element(/1/2)`, which counts children.
fn path_of_pointer(pointer: &str) -> String {
    let inside = |scheme: &str| pointer.trim().strip_prefix(scheme)?.strip_suffix(')');
    match inside("element(") {
        Some(ranks) => ranks.split('/').skip(1).map(|rank| format!("/*[{rank}]")).collect(),
        None => inside("xpointer(").unwrap_or(pointer).to_owned(),
    }
}

/// One level of a path.
struct Step<'p> {
    name: &'p str,
    tests: Vec<&'p str>,
}

impl<'p> Step<'p> {
    fn take(rest: &mut &'p str) -> Option<Self> {
        let (name, mut after) = rest.split_at(rest.find(['/', '[']).unwrap_or(rest.len()));
        let mut tests = Vec::new();
        while let Some(open) = after.strip_prefix('[') {
            // A name in quotes may hold brackets.
            let is_outside = |at: &usize| open[..*at].matches(['\'', '"']).count().is_multiple_of(2);
            let end = open.match_indices(']').map(|(at, _)| at).take(100).find(is_outside)?;
            tests.push(open[..end].trim());
            after = &open[end + 1..];
        }
        *rest = after;
        Some(Self { name: name.trim(), tests })
    }

    /// `None` for a test that is not understood.
    fn choose<'a>(&self, children: &'a [Element<'a>]) -> Option<Vec<&'a Element<'a>>> {
        let mut chosen: Vec<&Element> =
            children.iter().filter(|child| self.name == "*" || child.is(self.name)).collect();
        for test in &self.tests {
            if let Ok(rank) = test.parse::<usize>() {
                chosen = Vec::from_iter(chosen.get(rank.wrapping_sub(1)).copied());
            } else if let Some((key, value)) = test.strip_prefix('@').and_then(|test| test.split_once('=')) {
                let value = value.trim().strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
                chosen.retain(|child| child.attribute(key.trim()) == Some(value));
            } else {
                let names: Vec<&str> =
                    test.split(" or ").map(|term| term.trim().strip_prefix("self::")).collect::<Option<_>>()?;
                chosen.retain(|child| names.iter().any(|name| child.is(name)));
            }
        }
        Some(chosen)
    }
}
