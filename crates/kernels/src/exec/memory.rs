//! Asking for memory ahead of code that would end the process if it were refused.

/// Whether the process could allocate `bytes` more just now. Asking touches no memory.
pub fn can_allocate(bytes: usize) -> bool {
    const SURELY_AVAILABLE: usize = 64 << 20;
    if bytes <= SURELY_AVAILABLE {
        return true;
    }
    let mut probe = Vec::<u8>::new();
    let granted = std::hint::black_box(&mut probe).try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    granted
}
