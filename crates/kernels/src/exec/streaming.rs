//! Non-temporal stores, and prefetching.
//!
//! An ordinary store first reads its line from memory. For an output too large to stay in cache,
//! going without that halves the time of a kernel that memory bounds, such as a scaler.

use std::mem::MaybeUninit;
use std::ops::Range;

use arrow_buffer::ArrowNativeType;

/// The bytes of a cache line.
pub(super) const LINE: usize = 64;

/// Whether the CPU has such stores, wide enough to be quick.
pub(super) fn is_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Copies whole lines to a place that starts a line.
///
/// # Safety
/// The same thread must call [`fence`] before `to` is read, written again or freed.
#[inline]
#[allow(unsafe_code)]
pub(super) unsafe fn store<T: ArrowNativeType>(from: &[T], to: &mut [MaybeUninit<T>]) {
    #[cfg(target_arch = "x86_64")]
    if is_available()
        && from.len() == to.len()
        && size_of_val(from).is_multiple_of(LINE)
        && to.as_ptr().addr().is_multiple_of(LINE)
    {
        // SAFETY: AVX, the lengths and the alignment were just checked, and the caller fences.
        return unsafe {
            store_avx(from.as_ptr().cast(), to.as_mut_ptr().cast(), size_of_val(from))
        };
    }
    to.write_copy_of_slice(from);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
#[allow(unsafe_code)]
unsafe fn store_avx(from: *const u8, to: *mut u8, bytes: usize) {
    use std::arch::x86_64::{_mm256_loadu_si256, _mm256_stream_si256};
    for line in 0..bytes / LINE {
        for at in [line * LINE, line * LINE + LINE / 2] {
            // SAFETY: both ranges have `bytes` bytes, and `to` is aligned to a line.
            unsafe {
                _mm256_stream_si256(to.add(at).cast(), _mm256_loadu_si256(from.add(at).cast()))
            };
        }
    }
}

/// Waits until this thread's [`store`]s can be seen.
#[inline]
#[allow(unsafe_code)]
pub(super) fn fence() {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE.
    unsafe {
        std::arch::x86_64::_mm_sfence();
    }
}

/// The values to [`prefetch`] for a loop that is at `tile`: as many, a little further on. Of a long
/// tile it is only some, as the CPU follows a long run by itself.
#[inline(always)]
pub fn upcoming(tile: Range<usize>) -> Range<usize> {
    const AHEAD: usize = 512;
    let start = tile.start + AHEAD.max(tile.len());
    start..start + tile.len().min(AHEAD)
}

/// Starts to bring `values` into the cache.
///
/// The CPU's own prefetching stops while a loop works on what it has already loaded. Asking for
/// the next tile meanwhile took a quarter off the time of the cosine transform, and a third off
/// that of assembling 32 columns.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(values: &[T]) {
    for _value in values.iter().step_by((LINE / size_of::<T>()).max(1)) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 CPU has SSE, and a prefetch changes nothing that can be observed.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(_value).cast());
        }
    }
}
