//! A `DataItem`: an array that is known by its shape and its place, and is read when it is wanted.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::document::Document;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::names::excerpt;
use crate::base::report::{Report, lock};
use crate::format::detect::{self, beside};
use crate::format::hdf5::{Array, Group};
use crate::format::scanner::Scanner;
use crate::format::vtk::digest::hash;
use crate::format::vtk::numbers::{Kind, index};
use crate::format::vtk::stored::Load;
use crate::format::xml::Element;

const DEEPEST: usize = 4;
/// So few that a series with a file for each step does not run out of handles.
const MOST_OPEN_GROUPS: usize = 64;

#[derive(Clone)]
pub(super) struct Item {
    pub shape: Vec<usize>,
    pub is_integer: bool,
    /// The same for two items only if their values are.
    pub key: u64,
    source: Source,
}

#[derive(Clone)]
enum Source {
    Inline(Arc<Vec<f64>>),
    Hdf {
        files: Arc<Files>,
        file: PathBuf,
        name: String,
    },
    Raw {
        file: PathBuf,
        start: u64,
        kind: Kind,
        is_big_endian: bool,
    },
    /// The start and the stride along each axis.
    Slab {
        whole: Arc<Item>,
        starts: Vec<usize>,
        strides: Vec<usize>,
    },
    /// Columns side by side.
    Join(Vec<Item>),
}

/// The HDF5 groups that were used last, by their files and their names.
#[derive(Default)]
pub(super) struct Files(Mutex<HashMap<(PathBuf, String), Arc<Group>>>);

impl Files {
    pub fn group(&self, file: &Path, name: &str) -> Result<Arc<Group>> {
        let mut open = lock(&self.0);
        if open.len() > MOST_OPEN_GROUPS {
            // Opening a file costs far more than finding a group in it.
            open.retain(|(other, name), _| other == file && name.is_empty());
        }
        let mut key = (file.to_owned(), String::new());
        if !open.contains_key(&key) {
            detect::start_of(file)?;
            open.insert(key.clone(), Arc::new(Group::open(file, &[])?));
        }
        let mut group = Arc::clone(&open[&key]);
        for link in name.split('/').filter(|link| !link.is_empty()) {
            key.1 = format!("{}/{link}", key.1);
            group = open.get(&key).cloned().map_or_else(|| group.group(link).map(Arc::new), Ok)?;
            open.insert(key.clone(), Arc::clone(&group));
        }
        Ok(group)
    }

    fn array(&self, file: &Path, name: &str) -> Result<Array> {
        let (parent, link) = name.rsplit_once('/').unwrap_or(("", name));
        self.group(file, parent)?.array(link)
    }
}

/// Makes the items of one document.
pub(super) struct Items<'a> {
    pub document: &'a Document<'a>,
    pub path: &'a Path,
    pub report: &'a Report,
    pub files: Arc<Files>,
    /// By the address of the element, so that one that every step includes is parsed once.
    pub made: HashMap<usize, Item>,
}

/// The sizes in an attribute, which may be absent.
pub(super) fn shape_in(element: &Element, name: &str) -> Result<Vec<usize>> {
    let mut sizes = Vec::new();
    Scanner::new(element.attribute(name).unwrap_or_default().as_bytes()).reals_into(&mut sizes).at(|| name)?;
    let shape: Vec<usize> =
        sizes.into_iter().map(|size| Ok(index(size)? as usize)).collect::<Result<_>>().at(|| name)?;
    let size = shape.iter().map(|&size| size.max(1) as f64).product::<f64>();
    ensure!(size < 1e15, "{name} is {shape:?}, more than any file holds");
    Ok(shape)
}

/// Whether an item is a formula, other than one that only puts columns side by side.
pub(super) fn is_computed(element: &Element) -> bool {
    element.attribute("Function").is_some_and(|formula| joined_columns(formula).is_none())
}

/// The ranks in `JOIN($0, $1, $2)`.
fn joined_columns(formula: &str) -> Option<Vec<usize>> {
    let list = formula.trim().strip_prefix("JOIN")?.trim().strip_prefix('(')?.strip_suffix(')')?;
    let ranks: Option<Vec<usize>> = list.split(',').map(|term| term.trim().strip_prefix('$')?.parse().ok()).collect();
    ranks.filter(|ranks| ranks.len() <= 9)
}

fn kind_of(element: &Element) -> Result<Kind> {
    let name = element.attribute("NumberType").or(element.attribute("DataType")).unwrap_or("Float");
    let bytes = element.count("Precision")?.unwrap_or(4).min(16);
    match name.to_lowercase().as_str() {
        "char" => Ok(Kind::I8),
        "uchar" => Ok(Kind::U8),
        "short" => Ok(Kind::I16),
        "ushort" => Ok(Kind::U16),
        "double" => Ok(Kind::F64),
        _ => Kind::named(&format!("{name}{}", 8 * bytes)),
    }
}

/// `FILE:PATH` in its two parts. The colon of a Windows drive does not part them.
pub(super) fn split_place(text: &str) -> Option<(&str, &str)> {
    let colon = text.rfind(":/").filter(|at| *at > 1).or_else(|| text.rfind(':'))?;
    Some((&text[..colon], &text[colon + 1..]))
}

impl<'a> Items<'a> {
    /// Those of an element.
    pub fn all_of(&mut self, parent: &'a Element<'a>) -> Result<Vec<Item>> {
        self.below(parent, 0)
    }

    pub fn first_of(&mut self, parent: &'a Element<'a>) -> Result<Item> {
        self.all_of(parent)?.into_iter().next().ok_or_else(|| error!("<{}> has no <DataItem>", parent.name))
    }

    /// The file and the path in it, from `heat.h5:/mesh/points`.
    pub fn place(&self, text: &str) -> Result<(PathBuf, String)> {
        let text = text.trim();
        let (file, path) = split_place(text).ok_or_else(|| error!("found `{}`, expected FILE:/PATH", excerpt(text)))?;
        Ok((self.file(file), path.trim().to_owned()))
    }

    fn file(&self, name: &str) -> PathBuf {
        let file = beside(self.path, name.trim());
        self.report.reading(&file);
        file
    }

    fn below(&mut self, parent: &'a Element<'a>, depth: usize) -> Result<Vec<Item>> {
        ensure!(depth <= DEEPEST, "data items nest more than {DEEPEST} deep");
        let mut items = Vec::new();
        for element in self.document.all(parent, "DataItem")? {
            let address = std::ptr::from_ref(element).addr();
            if !self.made.contains_key(&address) {
                let item = self.item(element, depth)?;
                self.made.insert(address, item);
            }
            items.push(self.made[&address].clone());
        }
        Ok(items)
    }

    fn item(&mut self, element: &'a Element<'a>, depth: usize) -> Result<Item> {
        let kind = element.attribute("ItemType").or(element.attribute("Type")).unwrap_or("Uniform");
        match kind.to_lowercase().as_str() {
            "uniform" => self.uniform(element),
            "hyperslab" => slab(self.below(element, depth + 1)?),
            "function" => join(element.required("Function")?, &self.below(element, depth + 1)?),
            _ => bail!("found a DataItem of the type `{}`, expected Uniform, HyperSlab or Function", excerpt(kind)),
        }
    }

    fn uniform(&self, element: &Element) -> Result<Item> {
        let mut shape = shape_in(element, "Dimensions")?;
        let kind = kind_of(element)?;
        let format = element.attribute("Format").unwrap_or("XML");
        let (key, source) = match format.to_lowercase().as_str() {
            "xml" => {
                let values = element.numbers()?;
                if shape.is_empty() {
                    shape = vec![values.len()];
                }
                // Equal values at several steps are steps all the same.
                (std::ptr::from_ref(element).addr() as u64, Source::Inline(Arc::new(values)))
            }
            "hdf" | "hdf5" | "h5" => {
                let (file, name) = self.place(&element.texts.concat())?;
                if shape.is_empty() {
                    shape = self.files.array(&file, &name)?.shape()?;
                }
                (hash((&file, &name)), Source::Hdf { files: Arc::clone(&self.files), file, name })
            }
            "binary" => {
                let is_packed = element.attribute("Compression").is_some_and(|name| !name.eq_ignore_ascii_case("Raw"));
                ensure!(!is_packed, "found a compressed binary DataItem, expected a raw one");
                let file = self.file(&element.texts.concat());
                let start = element.count("Seek")?.unwrap_or(0) as u64;
                let is_big_endian = element.attribute("Endian").is_some_and(|end| end.eq_ignore_ascii_case("Big"));
                (hash((&file, start, &shape)), Source::Raw { file, start, kind, is_big_endian })
            }
            _ => bail!("found the format `{}`, expected XML, HDF or Binary", excerpt(format)),
        };
        Ok(Item { shape, is_integer: kind.is_integer(), key, source })
    }
}

fn slab(items: Vec<Item>) -> Result<Item> {
    let Ok([selector, whole]) = <[Item; 2]>::try_from(items) else { bail!("a HyperSlab needs two data items") };
    let numbers: Vec<usize> =
        selector.values()?.into_iter().map(|value| Ok(index(value)? as usize)).collect::<Result<_>>()?;
    let axes = whole.shape.len();
    ensure!(axes > 0 && numbers.len() == 3 * axes, "a HyperSlab has {} numbers, expected {}", numbers.len(), 3 * axes);
    let [starts, strides, shape] = [0, 1, 2].map(|row| numbers[row * axes..][..axes].to_vec());
    for axis in 0..axes {
        let fits = shape[axis] > 0 && starts[axis] + (shape[axis] - 1) * strides[axis] < whole.shape[axis];
        ensure!(fits && strides[axis] > 0, "a HyperSlab runs outside its array, of {:?}", whole.shape);
    }
    let key = hash((whole.key, numbers));
    Ok(Item {
        shape,
        is_integer: whole.is_integer,
        key,
        source: Source::Slab { whole: Arc::new(whole), starts, strides },
    })
}

fn join(formula: &str, items: &[Item]) -> Result<Item> {
    let columns =
        joined_columns(formula).and_then(|ranks| ranks.iter().map(|&rank| items.get(rank).cloned()).collect());
    let columns: Vec<Item> =
        columns.ok_or_else(|| error!("found the function `{}`, expected a JOIN of its items", excerpt(formula)))?;
    let rows = columns[0].size();
    let is_even = columns.iter().all(|column| column.size() == rows && !matches!(column.source, Source::Join(_)));
    ensure!(is_even, "a JOIN needs plain items of one size");
    let key = hash(columns.iter().map(|column| column.key).collect::<Vec<_>>());
    let is_integer = columns.iter().all(|column| column.is_integer);
    Ok(Item { shape: vec![rows, columns.len()], is_integer, key, source: Source::Join(columns) })
}

impl Item {
    pub fn size(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn loader(self) -> Load {
        Arc::new(move || self.values())
    }

    pub fn values(&self) -> Result<Vec<f64>> {
        let values = match &self.source {
            Source::Inline(values) => values.to_vec(),
            Source::Hdf { files, file, name } => {
                files.array(file, name).and_then(|array| array.all_rows()).at(|| file.display())?
            }
            Source::Raw { file, start, kind, is_big_endian } => {
                let mut values = Vec::new();
                let bytes = read_bytes(file, *start, self.size() * kind.size()).at(|| file.display())?;
                kind.decode(&bytes, *is_big_endian, &mut values);
                values
            }
            Source::Slab { whole, starts, strides } => self.pick(whole, starts, strides)?,
            Source::Join(columns) => {
                let columns: Vec<Vec<f64>> = columns.iter().map(Self::values).collect::<Result<_>>()?;
                (0..self.shape[0]).flat_map(|row| columns.iter().map(move |column| column[row])).collect()
            }
        };
        ensure!(values.len() == self.size(), "a DataItem has {} values, expected {:?}", values.len(), self.shape);
        Ok(values)
    }

    /// A stretch of its first axis. That is often one step of many.
    fn rows(&self, rows: Range<usize>) -> Result<Vec<f64>> {
        if let Source::Hdf { files, file, name } = &self.source {
            let array = files.array(file, name).at(|| file.display())?;
            if array.shape()? == self.shape {
                return array.rows(rows).at(|| file.display());
            }
        }
        let width = self.size() / self.shape[0];
        Ok(self.values()?[rows.start * width..rows.end * width].to_vec())
    }

    /// This slab of `whole`.
    fn pick(&self, whole: &Self, starts: &[usize], strides: &[usize]) -> Result<Vec<f64>> {
        let rows = whole.rows(starts[0]..starts[0] + (self.shape[0] - 1) * strides[0] + 1)?;
        let mut values = Vec::with_capacity(self.size());
        for mut rank in 0..self.size() {
            let mut place = 0;
            let mut scale = 1;
            for axis in (0..self.shape.len()).rev() {
                let start = if axis == 0 { 0 } else { starts[axis] };
                place += scale * (start + rank % self.shape[axis] * strides[axis]);
                rank /= self.shape[axis];
                scale *= whole.shape[axis];
            }
            values.push(rows[place]);
        }
        Ok(values)
    }
}

fn read_bytes(path: &Path, start: u64, length: usize) -> Result<Vec<u8>> {
    detect::start_of(path)?;
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(length as u64).read_to_end(&mut bytes)?;
    ensure!(bytes.len() == length, "the file is cut short: expected {length} bytes from {start}");
    Ok(bytes)
}
