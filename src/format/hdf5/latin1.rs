//! Reading files whose links have Latin-1 names.
//!
//! `rust-hdf5` cannot list a group that holds one. So a temporary copy is read instead, in which each
//! such name has an ASCII stand-in of the same length, and the checksum of its block is made right.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use memchr::memmem;
use rust_hdf5::H5Group;
use rust_hdf5::format::checksum::checksum_metadata;

use crate::base::error::{Context, Result, ensure, error};
use crate::base::temporary::Temporary;
use crate::base::text;

/// The largest block that holds links.
const REACH: usize = 1 << 16;
const WINDOW: usize = 1 << 22;

/// The first name that stops the listing of a group on the way to `pattern`.
pub(super) fn first_bad_name(group: &H5Group, pattern: &str) -> Option<Vec<u8>> {
    let links = match group.link_names() {
        Ok(links) => links,
        Err(problem) => {
            let message = problem.to_string();
            let (before, _) = message.rsplit_once("' has a name that is not UTF-8")?;
            return unescape(before.split_once("the link '")?.1);
        }
    };
    let (first, rest) = pattern.split_once('/').unwrap_or((pattern, ""));
    let matching = links.iter().filter(|link| first == "*" || *link == first);
    matching.filter_map(|link| group.group(link).ok()).find_map(|child| first_bad_name(&child, rest))
}

/// Undoes `escape_ascii`.
fn unescape(mut escaped: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while !escaped.is_empty() {
        let spelling = |byte: &u8| escaped.strip_prefix(&byte.escape_ascii().to_string());
        let (byte, rest) = (0..=255).find_map(|byte| Some((byte, spelling(&byte)?)))?;
        bytes.push(byte);
        escaped = rest;
    }
    Some(bytes)
}

pub(super) struct Mended {
    copy: Temporary,
    originals: HashMap<Vec<u8>, Vec<u8>>,
    /// Where the last name was found: its neighbours are looked for there before the whole file is read.
    windows: Vec<u64>,
    searched_whole: Option<Vec<u8>>,
}

impl Mended {
    pub fn copy(path: &Path) -> Result<Self> {
        let copy = || {
            let (copy, mut file) = Temporary::new(&std::env::temp_dir())?;
            std::io::copy(&mut File::open(path)?, &mut file)?;
            Result::<_>::Ok(Self { copy, originals: HashMap::new(), windows: Vec::new(), searched_whole: None })
        };
        copy().at(|| "making the temporary copy that Latin-1 names need")
    }

    pub fn path(&self) -> &Path {
        self.copy.path()
    }

    pub fn original(&self, stand_in: &[u8]) -> Option<&[u8]> {
        self.originals.get(stand_in).map(Vec::as_slice)
    }

    pub fn rename(mut self, name: &[u8]) -> Result<Self> {
        ensure!(
            self.searched_whole.as_deref() != Some(name),
            "the name `{}` is not UTF-8 and cannot be read",
            text::guess(name)
        );
        // Control characters are in no real name.
        let spell = |mark: u8| name.iter().map(|&byte| if byte.is_ascii() { byte } else { mark }).collect::<Vec<u8>>();
        let is_free = |stand_in: &Vec<u8>| {
            self.originals.get(stand_in.trim_ascii_end()).is_none_or(|other| other == name.trim_ascii_end())
        };
        let stand_in = (1..9)
            .chain(14..32)
            .map(spell)
            .find(is_free)
            .ok_or_else(|| error!("too many names differ only by accents"))?;
        let is_new =
            self.originals.insert(stand_in.trim_ascii_end().to_vec(), name.trim_ascii_end().to_vec()).is_none();

        let mut file = File::options().read(true).write(true).open(self.path())?;
        if !is_new || self.windows.is_empty() {
            self.windows = (0..file.metadata()?.len()).step_by(WINDOW).collect();
            self.searched_whole = Some(name.to_vec());
        }
        let mut used = Vec::new();
        for &window in &self.windows {
            let start = window.saturating_sub(REACH as u64);
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(start))?;
            (&file).take((WINDOW + 2 * REACH) as u64).read_to_end(&mut bytes)?;
            let own = (window - start) as usize..(window - start) as usize + WINDOW;
            let places: Vec<usize> = memmem::find_iter(&bytes, name).filter(|at| own.contains(at)).collect();
            if places.into_iter().filter(|&at| replace(&mut bytes, at, &stand_in)).count() > 0 {
                file.seek(SeekFrom::Start(start))?;
                file.write_all(&bytes)?;
                used.push(window);
            }
        }
        if !used.is_empty() {
            self.windows = used;
        }
        Ok(self)
    }
}

/// Replaces a name if it is a link's: after its length in a block with a checksum, or in an old heap.
fn replace(bytes: &mut [u8], at: usize, stand_in: &[u8]) -> bool {
    let end = at + stand_in.len();
    let is_counted = at > 0 && usize::from(bytes[at - 1]) == stand_in.len();
    let block = is_counted.then(|| checked_block(bytes, at, end)).flatten();
    let is_in_heap =
        at > 0 && at.is_multiple_of(8) && stand_in.len() > 1 && bytes[at - 1] == 0 && bytes.get(end) == Some(&0);
    if block.is_none() && (!is_in_heap || checked_block(bytes, at, end).is_some()) {
        return false;
    }
    bytes[at..end].copy_from_slice(stand_in);
    if let Some((block, place)) = block {
        let sum = checksum(bytes, block, place);
        bytes[place..place + 4].copy_from_slice(&sum);
    }
    true
}

/// The bytes round `start..end` that a checksum covers, and where that checksum is.
fn checked_block(bytes: &[u8], start: usize, end: usize) -> Option<(Range<usize>, usize)> {
    let from = start.saturating_sub(REACH);
    let first = from + bytes[from..start].windows(4).rposition(|word| matches!(word, b"OHDR" | b"OCHK" | b"FHDB"))?;
    let is_right = |(block, place): &(Range<usize>, usize)| {
        block.end >= end
            && block.end <= bytes.len()
            && bytes.get(*place..place + 4) == Some(&checksum(bytes, block.clone(), *place))
    };
    if bytes[first] == b'F' {
        // A heap block's size is a power of two, and its checksum follows a short header.
        (8..=16)
            .flat_map(|power| (15..=21).map(move |place| (first..first + (1 << power), first + place)))
            .find(is_right)
    } else {
        (end..end + 8192).map(|place| (first..place, place)).find(is_right)
    }
}

fn checksum(bytes: &[u8], block: Range<usize>, place: usize) -> [u8; 4] {
    let mut covered = bytes[block.clone()].to_vec();
    for byte in covered.iter_mut().skip(place - block.start).take(4) {
        *byte = 0;
    }
    checksum_metadata(&covered).to_le_bytes()
}
