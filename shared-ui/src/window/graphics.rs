//! The framework unloads OpenGL with its last window. The thread of another that has just closed
//! may then still have to run that library's destructors, and takes the host down.
#![allow(unsafe_code)]

/// Keeps those that are loaded now until the process ends.
pub(super) fn pin_libraries() {
    for name in [c"libEGL.so.1", c"libGL.so.1"] {
        // SAFETY: With `RTLD_NOLOAD` nothing is loaded, and no code of the library runs.
        unsafe {
            libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE)
        };
    }
}
