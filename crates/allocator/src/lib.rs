//! The allocator of the `fiberlift` command and of the Python package.
//!
//! Reading and colouring jump about in arrays of many megabytes. With huge pages they take fewer
//! page faults and fewer misses of the address cache. Many Linux systems grant them only on request.
//! Gain: 1.1× on `quotient` of a large CSV file.
//!
//! ```
//! #[global_allocator]
//! static ALLOCATOR: fiberlift_allocator::HugePages = fiberlift_allocator::HugePages;
//! ```

mod failure;

use std::alloc::{GlobalAlloc, Layout, System};

#[doc(hidden)]
pub use crate::failure::on_failure;

/// The system's allocator, which on Linux asks for huge pages for large blocks.
pub struct HugePages;

// SAFETY: Every call goes to `System` unchanged, and its answer comes back unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        examine(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: The caller keeps the same contract.
        examine(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: The caller keeps the same contract, and `System` made the block.
        examine(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: The caller keeps the same contract, and `System` made the block.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn examine(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        failure::report(size);
        return block;
    }
    advise(block, size)
}

#[cfg(target_os = "linux")]
#[inline]
fn advise(block: *mut u8, size: usize) -> *mut u8 {
    /// Such a block holds a whole huge page wherever it starts.
    const LARGE: usize = 4 << 20;
    /// A large block starts a few bytes into its mapping, so the least page size finds the start
    /// of a page of any size. Where it does not, the advice is refused.
    const PAGE: usize = 4096;
    if size >= LARGE {
        // From the start of its page, or the mapping would be cut in two and could not grow in place.
        let before = block.addr() % PAGE;
        let (start, advice) = (block.wrapping_sub(before), rustix::mm::Advice::LinuxHugepage);
        // SAFETY: These pages hold the block, so they are mapped, and this advice changes no byte
        // in them. A refusal leaves them as they were.
        let _ = unsafe { rustix::mm::madvise(start.cast(), before + size, advice) };
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn advise(block: *mut u8, _: usize) -> *mut u8 {
    block
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes of a block that starts as zeros, and is written to as it grows and shrinks.
    fn history(allocator: &impl GlobalAlloc, align: usize) -> Vec<Vec<u8>> {
        let layout = |size| Layout::from_size_align(size, align).unwrap();
        let mut size = 5 << 20;
        // SAFETY: No size is 0, each block is checked and used within its size, and new bytes are
        // written before they are read.
        unsafe {
            let mut block = allocator.alloc_zeroed(layout(size));
            let states = [(9 << 20) + 1, 4 << 20, 1000, 6 << 20].map(|next| {
                assert!(!block.is_null() && block.addr().is_multiple_of(align));
                block.add(size / 2).write(size as u8 | 1);
                block = allocator.realloc(block, layout(size), next);
                assert!(!block.is_null());
                block.add(size.min(next)).write_bytes(7, next.saturating_sub(size));
                size = next;
                std::slice::from_raw_parts(block, size).to_vec()
            });
            allocator.dealloc(block, layout(size));
            states.into()
        }
    }

    #[test]
    fn blocks_hold_what_those_of_the_system_do() {
        for align in [1, 64, 8192] {
            assert!(history(&HugePages, align) == history(&System, align), "{align}");
        }
    }
}
