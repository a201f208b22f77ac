//! An XML document as a tree, and text made safe to put in one.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::ahead::Numbers;
use super::scanner::Scanner;
use super::source::Source;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::{names, text};

/// VTK's own files nest seven deep.
pub(super) const DEEPEST: usize = 32;

pub(super) struct Element<'a> {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element<'a>>,
    pub texts: Vec<std::borrow::Cow<'a, str>>,
}

impl<'a> Element<'a> {
    fn new(start: &BytesStart) -> Result<Self> {
        let attributes = start
            .attributes()
            .with_checks(false)
            .map(|attribute| {
                let attribute = attribute.map_err(|problem| error!("{problem}"))?;
                let value = attribute
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map_or_else(|_| attribute.value.to_string(), Into::into);
                Ok((attribute.key.into_inner().to_owned(), value))
            })
            .collect::<Result<_>>()?;
        Ok(Self { name: start.name().into_inner().to_owned(), attributes, children: Vec::new(), texts: Vec::new() })
    }

    /// The root. With `is_open`, the text stops where appended data starts, before the root's end.
    pub fn parse(text: &'a str, is_open: bool) -> Result<Self> {
        let mut reader = quick_xml::Reader::from_str(text);
        let mut open = Vec::<Self>::new();
        reader.config_mut().expand_empty_elements = true;
        loop {
            let event = reader.read_event();
            let place = || format!("line {}", text::line_of(text.as_bytes(), reader.buffer_position() as usize));
            match event.map_err(|problem| error!("{}: {problem}", place()))? {
                Event::Start(start) => {
                    ensure!(open.len() < DEEPEST, "{}: elements nest more than {DEEPEST} deep", place());
                    open.push(Self::new(&start).at(place)?);
                }
                Event::Text(text) => {
                    if let Some(parent) = open.last_mut() {
                        parent.texts.push(text.clone().into_inner());
                    }
                }
                Event::CData(text) => {
                    if let Some(parent) = open.last_mut() {
                        parent.texts.push(text.clone().into_inner());
                    }
                }
                Event::GeneralRef(reference) => {
                    if let Some(parent) = open.last_mut() {
                        parent.texts.push(resolved(&reference).into());
                    }
                }
                Event::Eof if !is_open || open.is_empty() => bail!("{}: the file is cut short", place()),
                Event::End(_) | Event::Eof => match (open.pop(), open.last_mut()) {
                    (Some(element), Some(parent)) => parent.children.push(element),
                    (root, _) => return root.ok_or_else(|| error!("{}: an element ends that never began", place())),
                },
                _ => {}
            }
        }
    }

    /// A copy with this text, and with no children.
    pub fn with_text(&self, text: String) -> Element<'static> {
        let Self { name, attributes, .. } = self;
        Element { name: name.clone(), attributes: attributes.clone(), children: Vec::new(), texts: vec![text.into()] }
    }

    /// In bytes.
    pub fn size_of_attributes(&self) -> usize {
        self.attributes.iter().map(|(key, value)| size_of::<(String, String)>() + key.len() + value.len()).sum()
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// Each name with its value.
    pub fn attributes(&self) -> &[(String, String)] {
        &self.attributes
    }

    pub fn attribute_mut(&mut self, name: &str) -> Option<&mut String> {
        self.attributes.iter_mut().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name).ok_or_else(|| error!("<{}> has no attribute {name}", self.name))
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>> {
        let parse = |text: &str| {
            text.trim().parse().map_err(|_| error!("{name} is `{}`, expected a count", names::excerpt(text)))
        };
        self.attribute(name).filter(|text| !text.trim().is_empty()).map(parse).transpose()
    }

    /// Those in its text.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        for text in &self.texts {
            Numbers::new(&Source::of(text.as_bytes()), 0).reals_into(&mut values)?;
        }
        Ok(values)
    }

    /// Those in an attribute, which may be absent.
    pub fn numbers_in<const COUNT: usize>(&self, name: &str) -> Result<Option<[f64; COUNT]>> {
        let Some(text) = self.attribute(name) else { return Ok(None) };
        let mut values = Vec::new();
        Scanner::new(text.as_bytes()).reals_into(&mut values).at(|| name)?;
        let found = values.len();
        values.try_into().map(Some).map_err(|_| error!("{name} has {found} numbers, expected {COUNT}"))
    }

    pub fn all<'b>(&'b self, name: &'b str) -> impl Iterator<Item = &'b Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &str) -> Result<&Self> {
        self.children.iter().find(|child| child.is(name)).ok_or_else(|| error!("<{}> has no <{name}>", self.name))
    }

    pub fn descendants(&self) -> Vec<&Self> {
        self.children.iter().flat_map(|child| std::iter::once(child).chain(child.descendants())).collect()
    }
}

/// What `&name;` stands for. One that a document defines for itself stays as it is written.
fn resolved(name: &str) -> String {
    let written = format!("&{name};");
    quick_xml::escape::unescape(&written).map_or_else(|_| written.clone(), Into::into)
}

/// XML cannot hold control characters even when escaped.
pub(super) fn is_allowed(character: char) -> bool {
    !character.is_control() && !matches!(character, '\u{fffe}' | '\u{ffff}')
}

pub(super) fn escape(text: &str) -> String {
    quick_xml::escape::escape(text.replace(|c| !is_allowed(c), "_")).into_owned()
}
