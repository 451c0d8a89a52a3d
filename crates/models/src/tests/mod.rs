//! Tests of all methods together: that their error ranges hold, and that a fault in one is noticed.

mod draws;
mod independence;
mod measurement;
pub(super) mod notation;
mod ranges;

/// The lines of a file, without comments. A relative path starts at the root of the workspace.
fn lines_of(path: &str) -> Vec<String> {
    let text =
        std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).expect(path);
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(String::from).collect()
}
