//! An open file, which its groups and arrays share.

use rust_hdf5::H5File;

use super::latin1::Mended;
use crate::base::text;

pub(super) struct Source {
    pub file: H5File,
    pub size: u64,
    /// Declared after `file`, so that the copy is closed before it is removed.
    pub mended: Option<Mended>,
}

impl Source {
    /// Up to the first NUL, without trailing blanks.
    pub fn decode(&self, bytes: &[u8]) -> String {
        let bytes = bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())].trim_ascii_end();
        text::guess(self.mended.as_ref().and_then(|mended| mended.original(bytes)).unwrap_or(bytes))
            .trim_end()
            .to_owned()
    }
}
