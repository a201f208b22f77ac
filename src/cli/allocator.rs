//! The allocator of the command and the Python package: the system's, with two additions that no safe interface offers.
//!
//! It asks Linux for huge pages under large arrays. Most distributions give them only on request, and mapping a mesh
//! 4 kB at a time was a third of `convert`. And it tells the command when memory runs out, where Rust would abort and
//! leave files behind. The library leaves the choice of an allocator to its users.

use std::alloc::{GlobalAlloc, Layout, System};

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        souspoint::out_of_memory(size);
    } else {
        #[cfg(target_os = "linux")]
        ask_for_huge_pages(block, size);
    }
    block
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    use rustix::mm::{Advice, madvise};

    /// A block of this size holds a whole huge page, wherever it starts.
    const LARGE: usize = 4 << 20;
    const PAGE: usize = 4 << 10;
    if size >= LARGE {
        // Advice on part of a mapping would split it, and it could no longer grow in place.
        let lead = block.addr() % PAGE;
        // SAFETY: the pages are mapped, since the block is in them, and this advice changes no content.
        let _refusal_is_harmless =
            unsafe { madvise(block.wrapping_sub(lead).cast(), lead + size, Advice::LinuxHugepage) };
    }
}

// SAFETY: each call goes to `System` with its own arguments, and returns what `System` did. None unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
