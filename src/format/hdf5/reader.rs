//! Groups and their attributes, with the place named in every error.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use rust_hdf5::{DatatypeMessage, H5Attribute, H5Dataset, H5File, H5Group, LinkClass};

use super::Array;
use super::latin1::Mended;
use super::source::Source;
use crate::base::error::{Context, Result, ensure, error};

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
