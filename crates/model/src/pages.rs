//! What Linux can say of a map's pages, and be told about them.

/// Linux does not say how it caches a file, but the far end of a large page is there without a
/// fault of its own.
pub fn has_large_pages(map: &[u8]) -> bool {
    const HUGE_PAGE: usize = 2 << 20;
    /// A fault brings in small pages up to 64 KiB away.
    const FAR: usize = 192 << 10;
    const SAMPLES: usize = 5;
    // SAFETY: zeros are a valid `rusage`, and the call only fills it.
    #[allow(unsafe_code)]
    let faults = || unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage.ru_minflt + usage.ru_majflt
    };
    let is_large = |page: &&[u8]| {
        std::hint::black_box(page[0]);
        let before = faults();
        std::hint::black_box(std::hint::black_box(page)[FAR]);
        faults() == before
    };
    let pages = map
        .get(map.as_ptr().align_offset(HUGE_PAGE)..)
        .unwrap_or_default()
        .chunks_exact(HUGE_PAGE);
    let samples = pages.clone().step_by(pages.len() / SAMPLES + 1);
    2 * samples.clone().filter(is_large).count() > samples.len()
}

/// Has the system read a map that it does not hold yet, all at once and in the background. Faults
/// would wait for one piece after another, and read far beyond the ends.
pub fn fetch(map: &[u8]) {
    /// The system cuts a longer request short.
    const STEP: usize = 1 << 20;
    // SAFETY: the call has no preconditions.
    #[allow(unsafe_code)]
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.max(1) as usize;
    let page_at = |offset: usize| {
        let address = map.as_ptr().wrapping_add(offset).cast_mut();
        address
            .wrapping_sub(address.addr() % page)
            .cast::<libc::c_void>()
    };
    let is_held = |offset: usize| {
        let mut flags = 0;
        // SAFETY: the call writes one byte for the one page.
        #[allow(unsafe_code)]
        let has_failed = unsafe { libc::mincore(page_at(offset), 1, &mut flags) } != 0;
        has_failed || flags & 1 == 1
    };
    // Advice on pages that are there would cost a third as much as reading them.
    if [1, 2, 3]
        .iter()
        .all(|quarter| is_held(map.len() / 4 * quarter))
    {
        return;
    }
    for first in (0..map.len()).step_by(STEP) {
        // SAFETY: this advice changes no content, and the pages are the map's.
        #[allow(unsafe_code)]
        unsafe {
            libc::madvise(
                page_at(first),
                STEP.min(map.len() - first),
                libc::MADV_WILLNEED,
            );
        }
    }
}
