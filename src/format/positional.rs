//! Reading and writing at known places in a file, from several threads.

use std::fs::File;
use std::ops::Range;

use crate::base::error::Result;

/// Longer writes were measured to be slower, and they keep other threads waiting for the file.
pub(super) const LONGEST_WRITE: usize = 1 << 18;

/// Any thread may call this at once with others.
pub(super) fn write_at(file: &File, mut offset: u64, mut bytes: &[u8]) -> Result<()> {
    while !bytes.is_empty() {
        let (stretch, rest) = bytes.split_at(bytes.len().min(LONGEST_WRITE - (offset % LONGEST_WRITE as u64) as usize));
        system::write(file, offset, stretch)?;
        offset += stretch.len() as u64;
        bytes = rest;
    }
    Ok(())
}

/// Fills `bytes`. Any thread may call this at once with others.
pub(super) fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> Result<()> {
    Ok(system::read(file, offset, bytes)?)
}

/// Asks for room beyond the end of a file, which only makes writing faster, and so may be refused.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(super) fn claim_ahead(file: &File, bytes: Range<u64>) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, bytes.start, bytes.end - bytes.start);
}

#[cfg(unix)]
mod system {
    use std::fs::File;
    use std::io::Result;
    use std::os::unix::fs::FileExt;

    pub fn read(file: &File, offset: u64, bytes: &mut [u8]) -> Result<()> {
        file.read_exact_at(bytes, offset)
    }

    pub fn write(file: &File, offset: u64, bytes: &[u8]) -> Result<()> {
        file.write_all_at(bytes, offset)
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::File;
    use std::io::{Read, Result, Seek, SeekFrom, Write};
    use std::sync::Mutex;

    use crate::base::report::lock;

    static CURSOR: Mutex<()> = Mutex::new(());

    pub fn read(mut file: &File, offset: u64, bytes: &mut [u8]) -> Result<()> {
        let _alone = lock(&CURSOR);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(bytes)
    }

    pub fn write(mut file: &File, offset: u64, bytes: &[u8]) -> Result<()> {
        let _alone = lock(&CURSOR);
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(bytes)
    }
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
