//! Numbers that are text or binary, as the file's header says.

use crate::base::error::{Result, bail, ensure};
use crate::format::source::Source;
use crate::format::window::Window;

/// The layouts of nodes and elements. Format 1 has sections of its own names, and needs none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Two,
    Four,
    FourOne,
}

pub(super) struct Stream<'a> {
    pub text: Window<'a>,
    pub version: Version,
    pub is_binary: bool,
    is_big_endian: bool,
    /// The bytes of a `size_t`.
    width: usize,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self { text: Window::new(source), version: Version::Two, is_binary: false, is_big_endian: false, width: 8 }
    }

    pub fn is_old(&self) -> bool {
        self.version == Version::Two
    }

    pub fn read_format(&mut self) -> Result<()> {
        self.version = match self.text.numbers().real()? {
            2.0..3.0 => Version::Two,
            4.0 => Version::Four,
            4.1 => Version::FourOne,
            version => bail!("found version {version}, expected 1, 2.2, 4.0 or 4.1; save it again with Gmsh"),
        };
        self.is_binary = self.text.numbers().integer()? == 1;
        self.width = self.text.numbers().integer()? as usize;
        ensure!(matches!(self.width, 4 | 8), "found numbers of {} bytes, expected 4 or 8", self.width);
        self.start_block()?;
        self.is_big_endian = self.is_binary && self.int()? != 1;
        Ok(())
    }

    /// Binary data starts on the next line.
    pub fn start_block(&mut self) -> Result<()> {
        if self.is_binary {
            self.text.line()?;
        }
        Ok(())
    }

    #[inline]
    fn bits(&mut self, width: usize) -> Result<u64> {
        let bits = match self.text.take(width)? {
            &[a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            bytes => u64::from_le_bytes(bytes.try_into().unwrap_or_default()),
        };
        Ok(if self.is_big_endian { bits.swap_bytes() >> (64 - 8 * width) } else { bits })
    }

    #[inline(always)]
    pub fn int(&mut self) -> Result<i64> {
        if self.is_binary { Ok((self.bits(4)? as i32).into()) } else { self.text.numbers().integer() }
    }

    /// The tag of a node or an element.
    #[inline(always)]
    pub fn tag(&mut self) -> Result<i64> {
        if self.is_binary && self.version == Version::FourOne { self.size() } else { self.int() }
    }

    #[inline(always)]
    pub fn size(&mut self) -> Result<i64> {
        if self.is_binary && !self.is_old() { Ok(self.bits(self.width)? as i64) } else { self.int() }
    }

    pub fn count(&mut self) -> Result<usize> {
        let count = self.size()?;
        self.text.plausible(count)
    }

    #[inline(always)]
    pub fn real(&mut self) -> Result<f64> {
        if self.is_binary { Ok(f64::from_bits(self.bits(8)?)) } else { self.text.numbers().real() }
    }

    #[inline]
    pub fn point(&mut self) -> Result<[f64; 3]> {
        Ok([self.real()?, self.real()?, self.real()?])
    }

    pub fn many<T>(&mut self, count: usize, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }
}
