//! A preset's name as a file name.

/// File systems allow 255 bytes; this leaves room for the folder within Windows' 260 characters.
const LIMIT_BYTES: usize = 120;

/// A file name ending in `.toml` that is safe on Linux, macOS and Windows, and never a path.
/// Different names can give the same file name.
pub fn file_name(name: &str) -> String {
    let is_reserved = |c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c);
    let safe = name.trim().replace(is_reserved, "_");
    // A dot in front hides a file, and Windows drops dots and spaces at the end.
    let is_edge = |c: char| c == '.' || c.is_whitespace();
    let safe = safe.trim_start_matches(is_edge);
    let stem = safe[..safe.floor_char_boundary(LIMIT_BYTES)].trim_end_matches(is_edge);
    match stem {
        "" => "Untitled.toml".to_owned(),
        _ if is_windows_device(stem) => format!("_{stem}.toml"),
        _ => format!("{stem}.toml"),
    }
}

/// Windows takes these for devices whatever extension follows.
fn is_windows_device(stem: &str) -> bool {
    let base = stem.split('.').next().unwrap_or(stem).trim_end().to_uppercase();
    let port = base.strip_prefix("COM").or_else(|| base.strip_prefix("LPT"));
    matches!(base.as_str(), "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|port| port.chars().count() == 1 && port.chars().all(char::is_numeric))
}
