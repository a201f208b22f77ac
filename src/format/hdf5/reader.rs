//! Groups, attributes and flat arrays, with the place named in every error.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rust_hdf5::{ByteOrder, DatatypeMessage, H5Attribute, H5Dataset, H5File, H5Group, LinkClass, StorageLayout};

use super::latin1::Mended;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::text;

/// Deflate shrinks nothing by more than this.
const MOST_COMPRESSION: u64 = 1100;

struct Source {
    file: H5File,
    size: u64,
    /// Declared after `file`, so that the copy is closed before it is removed.
    mended: Option<Mended>,
}

pub(crate) struct Group {
    source: Arc<Source>,
    inner: H5Group,
    /// As the file spells it.
    path: String,
    /// Each child's name, and the link that stands for it.
    links: BTreeMap<String, String>,
    attributes: Option<H5Dataset>,
}

impl Group {
    /// The root of a file. `named` lists the groups, with `*` for any name, whose children users name.
    pub fn open(path: &Path, named: &[&str]) -> Result<Self> {
        let size = std::fs::metadata(path)?.len();
        let mut mended = None::<Mended>;
        loop {
            let file = H5File::options().no_locking().open(mended.as_ref().map_or(path, Mended::path));
            let file = file.map_err(|problem| error!("the HDF5 file is damaged or cut short: {problem}"))?;
            match named.iter().find_map(|pattern| super::latin1::first_bad_name(&file.root_group(), pattern)) {
                None => return Self::new(&Arc::new(Source { file, size, mended }), None, String::new()),
                Some(name) => {
                    drop(file);
                    mended = Some(mended.map_or_else(|| Mended::copy(path), Ok)?.rename(&name)?);
                }
            }
        }
    }

    fn new(source: &Arc<Source>, inner: Option<H5Group>, path: String) -> Result<Self> {
        let inner = inner.unwrap_or_else(|| source.file.root_group());
        let links = inner
            .link_names()
            .at(|| format!("{path}/"))?
            .into_iter()
            .map(|link| (source.decode(link.as_bytes()), link));
        Ok(Self { source: Arc::clone(source), links: links.collect(), inner, path, attributes: None })
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn file_size(&self) -> usize {
        self.source.size as usize
    }

    /// Sorted, and without trailing blanks.
    pub fn children(&self) -> impl Iterator<Item = &str> {
        self.links.keys().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.links.contains_key(name)
    }

    fn link(&self, name: &str) -> Result<&str> {
        let link = self.links.get(name).ok_or_else(|| error!("{}/{name} is missing", self.path))?;
        let is_here =
            matches!(self.inner.link_class(link).at(|| &self.path)?, LinkClass::Hard | LinkClass::Soft { .. });
        ensure!(is_here, "{}/{name} is a link to another file, which is not followed", self.path);
        Ok(link)
    }

    pub fn group(&self, name: &str) -> Result<Self> {
        let link = self.link(name)?;
        let path = format!("{}/{name}", self.path);
        Self::new(&self.source, Some(self.inner.group(link).at(|| &path)?), path)
    }

    /// Another handle on this group.
    pub fn itself(&self) -> Result<Self> {
        Self::new(&self.source, Some(self.source.file.root_group().group(self.inner.name())?), self.path.clone())
    }

    pub fn optional_group(&self, name: &str) -> Result<Option<Self>> {
        self.has(name).then(|| self.group(name)).transpose()
    }

    /// Every child, each being a group.
    pub fn groups(&self) -> Result<Vec<(String, Self)>> {
        self.children().map(|name| Ok((name.to_owned(), self.group(name)?))).collect()
    }

    /// The groups in a child, which may be absent.
    pub fn groups_in(&self, name: &str) -> Result<Vec<(String, Self)>> {
        self.optional_group(name)?.map_or(Ok(Vec::new()), |child| child.groups())
    }

    fn dataset(&self, name: &str) -> Result<H5Dataset> {
        let full = format!("{}/{}", self.inner.name().trim_end_matches('/'), self.link(name)?);
        self.source.file.dataset(&full).at(|| format!("{}/{name}", self.path))
    }

    pub fn array(&self, name: &str) -> Result<Array> {
        let path = format!("{}/{name}", self.path);
        Array::new(&self.source, self.dataset(name)?, path.clone()).at(|| path)
    }

    pub fn optional_array(&self, name: &str) -> Result<Option<Array>> {
        self.has(name).then(|| self.array(name)).transpose()
    }

    /// Something to read the attributes of an array from.
    pub fn attributes_of(&self, name: &str) -> Result<Self> {
        let source = Arc::clone(&self.source);
        let path = format!("{}/{name}", self.path);
        Ok(Self {
            inner: source.file.root_group(),
            source,
            path,
            links: BTreeMap::new(),
            attributes: Some(self.dataset(name)?),
        })
    }

    fn attribute<T>(&self, name: &str, read: impl FnOnce(H5Attribute) -> Result<T>) -> Result<Option<T>> {
        let names = || self.attributes.as_ref().map_or_else(|| self.inner.attr_names(), H5Dataset::attr_names);
        let found = match self.attributes.as_ref().map_or_else(|| self.inner.attr(name), |dataset| dataset.attr(name)) {
            Err(_) if names().is_ok_and(|names| !names.iter().any(|other| other == name)) => return Ok(None),
            found => found.map_err(Into::into).and_then(read),
        };
        found.map(Some).at(|| format!("attribute {name} of {}", self.path))
    }

    pub fn optional_integer(&self, name: &str) -> Result<Option<i64>> {
        Ok(self.attribute(name, |attribute| Ok(attribute.read_numeric_as::<i64>()?.first().copied()))?.flatten())
    }

    pub fn integer(&self, name: &str) -> Result<i64> {
        self.optional_integer(name)?.ok_or_else(|| error!("{} has no attribute {name}", self.path))
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        let value = self.integer(name)?;
        u32::try_from(value)
            .map(|count| count as usize)
            .map_err(|_| error!("attribute {name} of {} is {value}, expected a count", self.path))
    }

    pub fn optional_real(&self, name: &str) -> Result<Option<f64>> {
        Ok(self.attribute(name, |attribute| Ok(attribute.read_numeric_as::<f64>()?.first().copied()))?.flatten())
    }

    fn bytes(&self, name: &str) -> Result<Vec<u8>> {
        let read = |attribute: H5Attribute| match attribute.datatype()? {
            DatatypeMessage::VarLenString { .. } => Ok(attribute.read_strings_lossy()?.concat().into_bytes()),
            _ => Ok(attribute.read_raw()?),
        };
        Ok(self.attribute(name, read)?.unwrap_or_default())
    }

    /// Empty when there is no such attribute.
    pub fn text(&self, name: &str) -> Result<String> {
        Ok(self.source.decode(&self.bytes(name)?))
    }

    /// `count` names of `width` bytes each, from one attribute; blank past its end.
    pub fn texts(&self, name: &str, width: usize, count: usize) -> Result<Vec<String>> {
        let bytes = self.bytes(name)?;
        let names = bytes.chunks(width).map(|name| self.source.decode(name).trim_start().to_owned());
        Ok(names.chain(std::iter::repeat(String::new())).take(count).collect())
    }
}

impl Source {
    /// Up to the first NUL, without trailing blanks.
    fn decode(&self, bytes: &[u8]) -> String {
        let bytes = bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())].trim_ascii_end();
        text::guess(self.mended.as_ref().and_then(|mended| mended.original(bytes)).unwrap_or(bytes))
            .trim_end()
            .to_owned()
    }
}

/// How an array's numbers are stored.
#[derive(Clone, Copy, PartialEq)]
enum Storage {
    Double,
    Long,
    Int,
    OtherReal,
    OtherInteger,
    Bytes,
}

pub(crate) struct Array {
    source: Arc<Source>,
    inner: H5Dataset,
    pub path: String,
    len: usize,
    storage: Storage,
}

impl Array {
    fn new(source: &Arc<Source>, inner: H5Dataset, path: String) -> Result<Self> {
        let len = inner.total_elements()?;
        let layout = inner.storage_layout()?;
        let is_here = layout != StorageLayout::Virtual && inner.external_files()?.is_empty();
        ensure!(is_here, "its values are in another file, which is not followed");
        let room = source.size.saturating_mul(if layout == StorageLayout::Chunked { MOST_COMPRESSION } else { 1 });
        let bytes = len.saturating_mul(inner.element_size().max(1) as u64);
        ensure!(bytes <= room, "it claims {len} values, more than a file of {} bytes can hold", source.size);
        let storage = match inner.datatype()? {
            same if same == DatatypeMessage::f64_type() => Storage::Double,
            DatatypeMessage::FloatingPoint { .. } => Storage::OtherReal,
            DatatypeMessage::FixedPoint { size: 8, byte_order: ByteOrder::LittleEndian, signed: true, .. } => {
                Storage::Long
            }
            DatatypeMessage::FixedPoint { size: 4, byte_order: ByteOrder::LittleEndian, signed: true, .. } => {
                Storage::Int
            }
            DatatypeMessage::FixedPoint { .. } => Storage::OtherInteger,
            _ => Storage::Bytes,
        };
        Ok(Self { source: Arc::clone(source), inner, path, len: len as usize, storage })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Fails unless the array has so many values.
    pub fn sized(self, expected: usize) -> Result<Self> {
        ensure!(self.len == expected, "{} has {} values, expected {expected}", self.path, self.len);
        Ok(self)
    }

    pub fn shape(&self) -> Result<Vec<usize>> {
        Ok(self.inner.shape()?.into_iter().map(|size| size as usize).collect())
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.storage, Storage::Long | Storage::Int | Storage::OtherInteger)
    }

    pub fn holds_numbers(&self) -> bool {
        self.storage != Storage::Bytes
    }

    /// Some stretches of the first axis of an array of any shape, as reals.
    pub fn rows(&self, rows: Range<usize>) -> Result<Vec<f64>> {
        let mut count = self.inner.shape()?;
        let length = count.first().copied().unwrap_or(0);
        ensure!(rows.end as u64 <= length, "{} has {length} rows, expected at least {}", self.path, rows.end);
        if rows.is_empty() || self.len == 0 {
            return Ok(Vec::new());
        }
        let mut start = vec![0; count.len()];
        start[0] = rows.start as u64;
        count[0] = rows.len() as u64;
        let place = || &self.path;
        if self.is_integer() {
            let integers = self.inner.read_numeric_slice_as::<i64>(&start, &count).at(place)?;
            return Ok(integers.into_iter().map(|value| value as f64).collect());
        }
        self.inner.read_numeric_slice_as(&start, &count).at(place)
    }

    /// As [`Array::rows`], where a row must be one value.
    pub fn sized_rows(&self, rows: Range<usize>) -> Result<Vec<f64>> {
        let values = self.rows(rows.clone())?;
        ensure!(values.len() == rows.len(), "{} has several columns, expected one", self.path);
        Ok(values)
    }

    /// The whole of an array of any shape.
    pub fn all_rows(&self) -> Result<Vec<f64>> {
        self.rows(0..self.shape()?.first().copied().unwrap_or(0))
    }

    pub fn reals(&self) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.len];
        self.read_reals(0, &mut values).map(|()| values)
    }

    pub fn integers(&self) -> Result<Vec<i64>> {
        let mut values = vec![0; self.len];
        self.read_integers(0, &mut values).map(|()| values)
    }

    pub fn read_reals(&self, start: usize, out: &mut [f64]) -> Result<()> {
        let start = [start as u64];
        let count = [out.len() as u64];
        let place = || &self.path;
        match self.storage {
            _ if out.is_empty() => {}
            Storage::Double => self.inner.read_slice_into(out, &start, &count).at(place)?,
            Storage::OtherReal => out.copy_from_slice(&self.inner.read_numeric_slice_as(&start, &count).at(place)?),
            _ => {
                let integers = self.inner.read_numeric_slice_as::<i64>(&start, &count).at(place)?;
                for (out, value) in out.iter_mut().zip(integers) {
                    *out = value as f64;
                }
            }
        }
        Ok(())
    }

    pub fn read_integers(&self, start: usize, out: &mut [i64]) -> Result<()> {
        let start = [start as u64];
        let count = [out.len() as u64];
        let place = || &self.path;
        match self.storage {
            _ if out.is_empty() => {}
            Storage::Long => self.inner.read_slice_into(out, &start, &count).at(place)?,
            Storage::Int => {
                for (out, value) in out.iter_mut().zip(self.inner.read_slice::<i32>(&start, &count).at(place)?) {
                    *out = value.into();
                }
            }
            Storage::OtherInteger => out.copy_from_slice(&self.inner.read_numeric_slice_as(&start, &count).at(place)?),
            _ => bail!("{} does not hold integers", self.path),
        }
        Ok(())
    }

    /// Calls `visit` with each name, whether the array's items are names of `width` bytes or single bytes.
    pub fn for_each_name(&self, width: usize, mut visit: impl FnMut(&str)) -> Result<()> {
        let width = Some(self.inner.element_size()).filter(|size| *size > 1).unwrap_or(width);
        let bytes = if self.len == 0 { Vec::new() } else { self.inner.read_raw_bytes().at(|| &self.path)? };
        for name in bytes.chunks(width) {
            visit(self.source.decode(name).trim_start());
        }
        Ok(())
    }
}
