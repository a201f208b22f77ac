//! A command as it was called, and typed access to its keywords.

use std::rc::Rc;

use super::unknown::{Known, Line, Unknown};
use crate::base::error::{Context, Result, bail, error};
use crate::base::names;
use crate::base::report::Report;
use crate::element::Vector;

/// The commands that give a new mesh.
const MESH_MAKERS: [&str; 3] = ["LIRE_MAILLAGE", "CREA_MAILLAGE", "ASSE_MAILLAGE"];
/// The commands that change their MAILLAGE in place, with `reuse` or without.
pub(super) const MESH_CHANGERS: [&str; 2] = ["DEFI_GROUP", "MODI_MAILLAGE"];

/// Whether all the keywords of a command matter to us. Of any other, only the concepts that it is given do.
pub(super) fn is_wanted(name: &str) -> bool {
    const COMMANDS: &str = "AFFE_MODELE AFFE_CARA_ELEM AFFE_MATERIAU DEFI_COMPOSITE DEFI_GEOM_FIBRE FORMULE \
                            DEFI_CONSTANTE DEFI_FONCTION MODI_REPERE CREA_RESU IMPR_RESU";
    COMMANDS.split(' ').chain(MESH_MAKERS).chain(MESH_CHANGERS).any(|command| command.eq_ignore_ascii_case(name))
}

/// A copy of a value as it was at the call.
#[derive(Debug, Clone)]
pub(super) enum Data {
    Number(f64),
    Text(Rc<str>),
    /// Flat, whatever the nesting was.
    List(Vec<Data>),
    Keywords(Vec<(String, Data)>),
    Concept(usize),
    Unknown(Unknown),
}

#[derive(Debug)]
pub(super) struct Call {
    pub command: String,
    pub line: Line,
    /// What it was assigned to, and whether that was inside a function.
    pub name: String,
    pub is_local: bool,
    /// The call that first made the object which this one returns.
    pub root: usize,
    /// Unknown for a command that is hidden in code which is not followed.
    pub keywords: Known<Vec<(String, Data)>>,
    /// Why it may not have been run as it is recorded.
    pub doubt: Option<Unknown>,
}

fn spell_keywords(keywords: &[(String, Data)], text: &mut String) {
    for (keyword, data) in keywords.iter().filter(|(_, data)| !matches!(data, Data::Concept(_))) {
        text.push_str(&format!(" {keyword}"));
        data.spell(text);
    }
}

impl Data {
    fn spell(&self, text: &mut String) {
        match self {
            Self::Number(value) => text.push_str(&format!(" {value:.9e}")),
            Self::Text(word) => text.push_str(&format!(" {word}")),
            Self::List(items) => items.iter().for_each(|item| item.spell(text)),
            Self::Keywords(keywords) => spell_keywords(keywords, text),
            Self::Concept(_) | Self::Unknown(_) => {}
        }
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        match self {
            Self::Unknown(why) => Err(why.clone().into()),
            Self::Number(value) => bail!("found {value}, expected {what}"),
            Self::Text(text) => bail!("found '{}', expected {what}", names::excerpt(text)),
            _ => bail!("expected {what}"),
        }
    }
}

impl Call {
    /// The call that comes after `earlier`.
    pub fn new(command: &str, line: Line, keywords: Known<Vec<(String, Data)>>, earlier: &[Self]) -> Self {
        let mut call = Self::bare(command, line, earlier.len(), keywords);
        // The copy of a mesh is a new mesh with nothing changed.
        if let Some(mesh) = call.concept("CONCEPT").filter(|&rank| command == "COPIER" && earlier[rank].gives_mesh()) {
            call.command = "CREA_MAILLAGE".to_owned();
            call.keywords = Ok(vec![("MAILLAGE".to_owned(), Data::Concept(mesh))]);
        }
        let changed = call.concept("MAILLAGE").filter(|_| MESH_CHANGERS.contains(&command));
        if let Some(reused) = changed.or(call.concept("REUSE")) {
            call.root = earlier[reused].root;
        }
        call
    }

    fn bare(command: &str, line: Line, root: usize, keywords: Known<Vec<(String, Data)>>) -> Self {
        Self { command: command.to_owned(), line, name: String::new(), is_local: false, root, keywords, doubt: None }
    }

    /// One that code which is not followed may call, at position `rank`.
    pub fn hidden(command: &str, rank: usize, why: &Unknown) -> Self {
        Self::bare(command, why.line.clone().unwrap_or_default(), rank, Err(why.clone()))
    }

    /// Stands for whatever a function that is not read does to the mesh that it is given.
    pub fn unread_change(mesh: usize, why: &Unknown) -> Self {
        let keywords = Ok(vec![("MAILLAGE".to_owned(), Data::Concept(mesh))]);
        let line = why.line.clone().unwrap_or_default();
        let doubt = Some(Unknown { reason: "a function that is not read is given the mesh".into(), ..why.clone() });
        Self { doubt, ..Self::bare("MODI_MAILLAGE", line, mesh, keywords) }
    }

    pub fn gives_mesh(&self) -> bool {
        MESH_MAKERS.iter().chain(&MESH_CHANGERS).any(|command| *command == self.command)
    }

    /// Its command and its keywords but for the concepts, in a form that must never change: checksums of it are kept.
    pub fn spelled(&self) -> String {
        let mut text = self.command.clone();
        spell_keywords(self.keywords.as_deref().unwrap_or_default(), &mut text);
        text
    }

    /// The concept under a keyword, if it is there and can be worked out.
    pub fn concept(&self, keyword: &str) -> Option<usize> {
        self.top().ok()?.concept(keyword).ok()?
    }

    /// Every concept that it is given, at any depth.
    pub fn concepts(&self) -> Vec<usize> {
        let mut concepts = Vec::new();
        let mut pending: Vec<&Data> = self.keywords.iter().flatten().map(|(_, data)| data).collect();
        while let Some(data) = pending.pop() {
            match data {
                Data::Concept(call) => concepts.push(*call),
                Data::List(items) => pending.extend(items),
                Data::Keywords(keywords) => pending.extend(keywords.iter().map(|(_, data)| data)),
                _ => {}
            }
        }
        concepts
    }

    pub fn top(&self) -> Result<Factor<'_>> {
        let place = format!("{}: {}", self.line, self.command);
        Ok(Factor { keywords: self.keywords.as_ref().map_err(Clone::clone).at(|| &place)?, place })
    }
}

/// The keywords of a command, or of one `_F` in it.
#[derive(Clone)]
pub(super) struct Factor<'a> {
    pub place: String,
    keywords: &'a [(String, Data)],
}

impl<'a> Factor<'a> {
    pub fn has(&self, name: &str) -> bool {
        self.keywords.iter().any(|(key, _)| key == name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.keywords.iter().map(|(key, _)| key.as_str())
    }

    /// A keyword of a newer code_aster might move sub-points, so none that we do not know goes unsaid.
    pub fn warn_of_others(&self, known: &str, report: &Report) {
        let known = || known.split(' ').chain(["TOUT", "GROUP_MA", "MAILLE"]);
        let others: Vec<&str> = self.names().filter(|name| known().all(|other| other != *name)).collect();
        if !others.is_empty() {
            report.warn(format!("{}: keywords that are not known are ignored: {}", self.place, names::list(others)));
        }
    }

    /// A keyword of its that is not among `known`, which blanks separate.
    pub fn other_than(&self, known: &str) -> Option<&'a str> {
        self.names().find(|name| known.split(' ').all(|other| other != *name))
    }

    pub fn refuse_others(&self, known: &str) -> Result<()> {
        self.other_than(known).map_or(Ok(()), |keyword| Err(error!("{}: {keyword} is not applied", self.place)))
    }

    /// Empty when the keyword is absent.
    fn each<T>(&self, name: &str, read: impl Fn(usize, &'a Data) -> Result<T>) -> Result<Vec<T>> {
        let items = match self.keywords.iter().find(|(key, _)| key == name) {
            Some((_, Data::List(items))) => items,
            Some((_, item)) => std::slice::from_ref(item),
            None => &[],
        };
        items
            .iter()
            .enumerate()
            .map(|(rank, item)| read(rank, item))
            .collect::<Result<Vec<T>>>()
            .at(|| format!("{}: {name}", self.place))
    }

    fn single<T>(&self, name: &str, mut items: Vec<T>) -> Result<Option<T>> {
        if items.len() > 1 {
            Err(error!("{}: {name} has {} values, expected one", self.place, items.len()))
        } else {
            Ok(items.pop())
        }
    }

    pub fn factors(&self, name: &str) -> Result<Vec<Self>> {
        self.each(name, |rank, item| match item {
            Data::Keywords(keywords) => Ok(Self { place: format!("{}, {name} {}", self.place, rank + 1), keywords }),
            other => other.expected("_F(...)"),
        })
    }

    pub fn factor(&self, name: &str) -> Result<Option<Self>> {
        self.single(name, self.factors(name)?)
    }

    pub fn reals(&self, name: &str) -> Result<Vec<f64>> {
        self.each(name, |_, item| if let Data::Number(value) = item { Ok(*value) } else { item.expected("a number") })
    }

    pub fn real(&self, name: &str) -> Result<Option<f64>> {
        self.single(name, self.reals(name)?)
    }

    pub fn array<const N: usize>(&self, name: &str) -> Result<Option<[f64; N]>> {
        let wrong = |values: Vec<f64>| error!("{}: {name} has {} values, expected {N}", self.place, values.len());
        self.has(name).then(|| self.reals(name)?.try_into().map_err(wrong)).transpose()
    }

    /// Of two numbers or three.
    pub fn vector(&self, name: &str) -> Result<Option<Vector>> {
        match self.reals(name)?[..] {
            [x, y] => Ok(Some(Vector::new(x, y, 0.0))),
            _ => Ok(self.array::<3>(name)?.map(Vector::from)),
        }
    }

    /// Of unit length.
    pub fn direction(&self, name: &str) -> Result<Option<Vector>> {
        let zero = || error!("{}: {name} is zero, expected a direction", self.place);
        self.vector(name)?.map(|vector| vector.try_normalize(0.0).ok_or_else(zero)).transpose()
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>> {
        match self.real(name)? {
            Some(value) if value < 1.0 || value.fract() != 0.0 => {
                bail!("{}: {name} is {value}, expected a whole number from 1", self.place)
            }
            value => Ok(value.map(|value| value as usize)),
        }
    }

    pub fn texts(&self, name: &str) -> Result<Vec<String>> {
        self.each(name, |_, item| {
            if let Data::Text(text) = item { Ok(text.to_string()) } else { item.expected("a name in quotes") }
        })
    }

    pub fn text(&self, name: &str) -> Result<Option<String>> {
        self.single(name, self.texts(name)?)
    }

    /// One of code_aster's own words, in upper case; empty when absent.
    pub fn word(&self, name: &str) -> Result<String> {
        Ok(self.text(name)?.unwrap_or_default().to_uppercase())
    }

    /// The position of the call that made it.
    pub fn concept(&self, name: &str) -> Result<Option<usize>> {
        self.single(name, self.concepts(name)?)
    }

    pub fn concepts(&self, name: &str) -> Result<Vec<usize>> {
        self.each(name, |_, item| {
            if let Data::Concept(call) = item { Ok(*call) } else { item.expected("the result of a command") }
        })
    }

    pub fn needs<T>(&self, name: &str, read: impl FnOnce(&Self, &str) -> Result<Option<T>>) -> Result<T> {
        read(self, name)?.ok_or_else(|| error!("{}: {name} is missing", self.place))
    }
}
