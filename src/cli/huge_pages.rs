//! The allocator of the command and the Python package: the system's, asking Linux for huge pages under large arrays.
//!
//! Most distributions give them only on request, and mapping a mesh 4 kB at a time was a third of
//! `convert`. No safe interface makes that request. The library leaves this choice to its users.

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::mm::{Advice, madvise};

/// A block of this size holds a whole huge page, wherever it starts.
const LARGE: usize = 4 << 20;
const PAGE: usize = 4 << 10;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        // Advice on part of a mapping would split it, and it could no longer grow in place.
        let lead = block.addr() % PAGE;
        // SAFETY: the pages are mapped, since the block is in them, and this advice changes no content.
        let _refusal_is_harmless =
            unsafe { madvise(block.wrapping_sub(lead).cast(), lead + size, Advice::LinuxHugepage) };
    }
    block
}

// SAFETY: each call goes to `System` with its own arguments, and returns what `System` did.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
