//! Writing a long list: stretches of it are encoded on all cores, and written in order.

use std::io::Write;
use std::ops::Range;

use crate::base::error::Result;
use crate::base::parallel;

const RECORDS_PER_STRETCH: usize = 1 << 12;

/// `0..count`, cut at each multiple of `length`.
pub(super) fn of(count: usize, length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(length).map(move |start| start..count.min(start + length))
}

/// `encode` appends the bytes of some of `count` things, which are `length` of them, or fewer at the end.
pub(super) fn write(
    out: &mut (impl Write + Send),
    count: usize,
    length: usize,
    encode: impl Fn(Range<usize>, &mut Vec<u8>) -> Result<()> + Sync,
) -> Result<()> {
    let fill = |bytes: &mut Vec<u8>, rank: usize| {
        bytes.clear();
        encode(rank * length..count.min((rank + 1) * length), bytes)
    };
    parallel::in_order(count.div_ceil(length), fill, |bytes, _| Ok(out.write_all(bytes)?))
}

/// `print` appends the text of the record of some rank.
pub(super) fn write_records(
    out: &mut (impl Write + Send),
    count: usize,
    print: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> Result<()> {
    write(out, count, RECORDS_PER_STRETCH, |ranks, text| {
        for rank in ranks {
            print(rank, text);
        }
        Ok(())
    })
}
