//! Text that grows at its end, into room that may be written beyond it.
//!
//! Copies of a fixed size are much faster than exact ones, but need room to spill into. A `Vec` would have to fill that
//! room anew for each line, which makes a CSV about a tenth more work.

#[derive(Default)]
pub(in crate::format) struct Sheet {
    /// The text, and then whatever was there before.
    bytes: Vec<u8>,
    length: usize,
}

impl Sheet {
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub fn text_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.length]
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }

    #[inline]
    pub fn push(&mut self, text: &[u8]) {
        self.write(text.len(), |room| {
            room.copy_from_slice(text);
            text.len()
        });
    }

    /// Gives `fill` so many bytes of room. It says how many of them are text.
    #[inline(always)]
    pub(super) fn write(&mut self, room: usize, fill: impl FnOnce(&mut [u8]) -> usize) {
        const GROWTH: usize = 1 << 14;
        let end = self.length + room;
        if end > self.bytes.len() {
            self.bytes.resize(end + GROWTH, 0);
        }
        self.length += fill(&mut self.bytes[self.length..end]);
    }
}
