//! What the targets for readers share.

/// An input may be several files, with this line between them. The first is opened, and may name `1`, `2` and so on.
const BREAK: &[u8] = b"\n@@@\n";

/// Reads an input and all its values, if it still starts in one of the ways of its format.
pub fn read(bytes: &[u8], starts: &[&[u8]]) {
    if !starts.iter().any(|start| bytes.starts_with(start)) {
        return;
    }
    let folder = tempfile::tempdir().expect("the temporary folder is writable");
    let mut start = 0;
    let ends = memchr::memmem::find_iter(bytes, BREAK).take(4).chain([bytes.len()]);
    for (rank, end) in ends.enumerate() {
        std::fs::write(folder.path().join(rank.to_string()), &bytes[start..end]).expect("the folder is writable");
        start = end + BREAK.len();
    }
    if let Ok(study) = souspoint::Study::open(folder.path().join("0")) {
        study.info();
        study.fields().iter().for_each(|field| drop(study.for_each_point(field, |_| ())));
    }
}
