//! A file dialog can stay open after the last instance has gone, and a host may then unload the library.

/// Keeps the library loaded for at least as long as this thread runs.
pub(super) fn pin_library() {
    // glibc and macOS do so for a thread that has a destructor of the library's still to run.
    thread_local!(static HELD: Box<u8> = Box::default());
    HELD.with(|_| {});
    #[cfg(windows)]
    pin_module();
}

#[cfg(windows)]
#[allow(unsafe_code)]
fn pin_module() {
    const PIN_BY_ADDRESS: u32 = 0x1 | 0x4;
    static INSIDE: u16 = 0;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const u16, module: *mut usize) -> i32;
    }
    // SAFETY: With these flags the address is only looked up, and a handle is written.
    unsafe { GetModuleHandleExW(PIN_BY_ADDRESS, &INSIDE, &mut 0) };
}
