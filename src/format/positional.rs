//! Writing to known places in a file, from several threads.

use std::fs::File;
use std::sync::Mutex;

use crate::base::error::Result;
use crate::base::report::lock;

/// Longer writes were measured to be slower, and they keep other threads waiting for the file.
pub(super) const LONGEST_WRITE: usize = 1 << 18;

/// Any thread may call this at once with others.
pub(super) fn write_at(file: &File, mut offset: u64, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        let (stretch, rest) = bytes.split_at(bytes.len().min(LONGEST_WRITE - (offset % LONGEST_WRITE as u64) as usize));
        write_stretch(file, offset, stretch)?;
        offset += stretch.len() as u64;
        bytes = rest;
    }
    Ok(())
}

#[cfg(not(unix))]
use write_with_cursor as write_stretch;
#[cfg(unix)]
use write_with_offset as write_stretch;

#[cfg(unix)]
fn write_with_offset(file: &File, offset: u64, bytes: &[u8]) -> std::io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

/// Compiled everywhere, so that it is checked everywhere.
#[cfg_attr(unix, expect(dead_code))]
fn write_with_cursor(mut file: &File, offset: u64, bytes: &[u8]) -> std::io::Result<()> {
    use std::io::{Seek, SeekFrom, Write};
    static CURSOR: Mutex<()> = Mutex::new(());
    let _alone = lock(&CURSOR);
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)
}

/// Claims a file's room at once, which makes writing faster and tells of a full disk before the work.
pub(super) fn reserve(file: &File, bytes: u64) -> Result<()> {
    #[cfg(target_os = "linux")]
    if let Err(full @ rustix::io::Errno::NOSPC) =
        rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, bytes)
    {
        return Err(std::io::Error::from(full).into());
    }
    Ok(file.set_len(bytes)?)
}
