//! A call's keywords, taken one by one. `None` is the same as no keyword, and one value is the same as a list of one.

use std::str::FromStr;

use pyo3::conversion::FromPyObjectOwned;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyMapping, PyString};

use crate::errors;
use crate::work::General;

const MOST_THREADS: usize = 256;

pub(crate) struct Keywords<'py> {
    pub function: &'static str,
    left: Bound<'py, PyDict>,
    /// Those asked for so far, to suggest in place of a misspelt one.
    known: Vec<&'static str>,
}

/// One keyword's value, or one item of it.
pub(crate) struct Value<'py> {
    keyword: &'static str,
    object: Bound<'py, PyAny>,
}

impl<'py> Value<'py> {
    pub fn wrong(&self, expected: &str) -> PyErr {
        let found: String =
            self.object.repr().map(|text| text.to_string()).unwrap_or_default().chars().take(60).collect();
        errors::usage(self.object.py(), &format!("`{}` has {found}, expected {expected}", self.keyword))
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<T> {
        // To Python, True is also the number 1.
        let is_truth = self.object.is_instance_of::<PyBool>();
        self.object.extract().ok().filter(|_| !is_truth).ok_or_else(|| self.wrong(expected))
    }

    pub fn text(&self) -> PyResult<String> {
        self.get("a text")
    }

    pub fn real(&self) -> PyResult<f64> {
        Some(self.get::<f64>("a number")?)
            .filter(|value| value.is_finite())
            .ok_or_else(|| self.wrong("a finite number"))
    }

    pub fn count<T: FromPyObjectOwned<'py>>(&self) -> PyResult<T> {
        self.get("a whole number that is not negative, nor too large")
    }

    pub fn choice<T: FromStr<Err = souspoint::Error>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(|error| errors::usage(self.object.py(), &format!("`{}`: {error}", self.keyword)))
    }

    pub fn is_text(&self) -> bool {
        self.object.is_instance_of::<PyString>()
    }

    fn with(&self, object: Bound<'py, PyAny>) -> Self {
        Self { keyword: self.keyword, object }
    }

    /// Its items, or itself alone.
    pub fn items(&self) -> PyResult<Vec<Self>> {
        let is_whole = self.is_text() || self.object.is_instance_of::<PyBytes>();
        let Some(items) = self.object.try_iter().ok().filter(|_| !is_whole) else {
            return Ok(vec![self.with(self.object.clone())]);
        };
        items.map(|item| Ok(self.with(item?))).collect()
    }

    /// As [`Value::items`], with a text cut at its commas, as the command does.
    pub fn words(&self) -> PyResult<Vec<Self>> {
        if !self.is_text() {
            return self.items();
        }
        let word = |word: &str| self.with(PyString::new(self.object.py(), word.trim()).into_any());
        Ok(self.text()?.split(',').map(word).collect())
    }

    /// Places, as three numbers each, which may be end to end.
    pub fn places(&self, expected: &str) -> PyResult<Vec<[f64; 3]>> {
        let mut numbers = Vec::new();
        for item in self.items()? {
            let inner = item.items()?;
            if ![1, 3].contains(&inner.len()) {
                return Err(self.wrong(expected));
            }
            numbers.extend(inner.iter().map(Self::real).collect::<PyResult<Vec<_>>>()?);
        }
        match numbers.as_chunks() {
            (places @ [_, ..], []) => Ok(places.to_vec()),
            _ => Err(self.wrong(expected)),
        }
    }

    pub fn exactly<const COUNT: usize>(&self, expected: &str) -> PyResult<[[f64; 3]; COUNT]> {
        self.places(expected)?.try_into().map_err(|_| self.wrong(expected))
    }

    /// The entries of a dictionary, of a list of pairs, or of texts such as `NAME=VALUE`.
    pub fn pairs(&self) -> PyResult<Vec<[Self; 2]>> {
        let entries = match self.object.cast::<PyMapping>() {
            Ok(mapping) => self.with(mapping.items()?.into_any()).items()?,
            Err(_) => self.items()?,
        };
        let mut pairs = Vec::new();
        for entry in entries {
            let pair = match entry.is_text() {
                true => self.with(entry.object.call_method1("split", ("=", 1))?).items()?,
                false => entry.items()?,
            };
            pairs.push(pair.try_into().map_err(|_| self.wrong("a dictionary"))?);
        }
        Ok(pairs)
    }

    /// A text, or a number that stands for one.
    pub fn spelled(&self) -> PyResult<String> {
        if self.is_text() {
            return self.text();
        }
        match self.get::<i64>("") {
            Ok(whole) => Ok(whole.to_string()),
            Err(_) => Ok(format!("{:?}", self.get::<f64>("a text or a number")?)),
        }
    }
}

impl<'py> Keywords<'py> {
    pub fn new(function: &'static str, keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        Ok(Self { function, left: keywords.copy()?, known: Vec::new() })
    }

    fn take(&mut self, keyword: &'static str) -> PyResult<Option<Value<'py>>> {
        self.known.push(keyword);
        let Some(object) = self.left.get_item(keyword)? else { return Ok(None) };
        self.left.del_item(keyword)?;
        Ok((!object.is_none()).then_some(Value { keyword, object }))
    }

    pub fn one<T>(&mut self, keyword: &'static str, read: impl Fn(&Value<'py>) -> PyResult<T>) -> PyResult<Option<T>> {
        self.take(keyword)?.as_ref().map(read).transpose()
    }

    /// `split` gives the items of the value, and `read` reads each.
    pub fn list<Item, T>(
        &mut self,
        keyword: &'static str,
        split: impl Fn(&Value<'py>) -> PyResult<Vec<Item>>,
        read: impl Fn(&Item) -> PyResult<T>,
    ) -> PyResult<Vec<T>> {
        self.one(keyword, split)?.unwrap_or_default().iter().map(read).collect()
    }

    /// As [`Keywords::list`], for a choice among things. To the library no choice is all of them, which an empty list
    /// that a program has computed does not mean.
    pub fn chosen<T>(
        &mut self,
        keyword: &'static str,
        split: impl Fn(&Value<'py>) -> PyResult<Vec<Value<'py>>>,
        read: impl Fn(&Value<'py>) -> PyResult<T>,
    ) -> PyResult<Vec<T>> {
        let at_least_one = |value: &Value<'py>| {
            Some(split(value)?)
                .filter(|items| !items.is_empty())
                .ok_or_else(|| value.wrong("at least one, or None for all"))
        };
        self.list(keyword, at_least_one, read)
    }

    pub fn text(&mut self, keyword: &'static str) -> PyResult<Option<String>> {
        self.one(keyword, Value::text)
    }

    pub fn flag(&mut self, keyword: &'static str) -> PyResult<Option<bool>> {
        self.one(keyword, |value| value.object.extract().map_err(|_| value.wrong("True or False")))
    }

    /// Takes the keywords of every job, and fails if any other is left.
    pub fn finish(self) -> PyResult<General> {
        self.finish_from(General::default())
    }

    pub fn finish_from(mut self, usual: General) -> PyResult<General> {
        let threads = self.one("threads", |value| {
            Some(value.count::<usize>()?).filter(|count| *count > 0).ok_or_else(|| value.wrong("at least 1"))
        })?;
        let quiet = self.one("quiet", |value| value.object.extract().map_err(|_| value.wrong("0, 1 or 2")))?;
        if let Some(keyword) = self.left.keys().iter().next() {
            return Err(errors::unknown_keyword(self.left.py(), self.function, &keyword.to_string(), &self.known));
        }
        Ok(General { threads: threads.unwrap_or(usual.threads).min(MOST_THREADS), quiet: quiet.unwrap_or(usual.quiet) })
    }
}
