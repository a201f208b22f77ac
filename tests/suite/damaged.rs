//! Damaged and oversized input: exit status 1 and a message, never a panic.

use fastrand::Rng;

use crate::sandbox::Sandbox;

#[test]
fn what_is_there_instead_of_a_file_is_named() {
    let sandbox = Sandbox::new();
    for (contents, said) in [
        (&b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"[..], "Git LFS pointer"),
        (b"", "the file is empty"),
        (b"\x1f\x8b\x08", "compressed archive"),
        (b"<!DOCTYPE html>", "web page"),
        (b"hello", "found text that starts `hello`"),
        (&sandbox.bytes("stored.med")[..3000], "damaged or cut short"),
        (&sandbox.bytes("mixed.comm"), "give it to --model"),
    ] {
        sandbox.write("x.med", contents).refuses(1, "convert x.med o.vtu", said);
    }
    for (group, said) in [("results", "HDF5 file that is not MED"), ("ENS_MAA", "MED 2.1")] {
        let file = rust_hdf5::H5File::create(sandbox.path("x.med")).unwrap();
        file.create_group(group).unwrap();
        file.close().unwrap();
        sandbox.refuses(1, "info x.med", said);
    }
    sandbox.refuses(1, "info fixtures", "found a folder");
    sandbox.refuses(1, "info absent.med", "absent.med: ");
}

#[test]
fn impossible_contents_are_refused_with_their_place() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert mixed.mail a.vtu --ascii");
    let grid = "DATASET STRUCTURED_POINTS\nDIMENSIONS 9999 9999 9999\nSPACING 1 1 1\nPOINT_DATA";
    for (file, from, to, said) in [
        ("foreign.vtk", "3 0 1 2", "3 0 1 9", "cell 0: found the point 9, expected one below 4"),
        ("foreign.vtk", "POINTS 4", "POINTS 4000000000", "line 5: found the count 4000000000, which a file of"),
        ("foreign.vtk", "1 1 0", "1 nan 0", "node N3 is at [1.0, NaN, 0.0], expected finite coordinates"),
        ("foreign.vtk", "DATASET UNSTRUCTURED_GRID", grid, "the grid has [9999, 9999, 9999] nodes"),
        ("a.vtu", "NumberOfPoints=\"9\"", "NumberOfPoints=\"9000000000\"", "Points has 27 values"),
        ("a.vtu", "<Cells>", &"<Cells>".repeat(100), "nest more than 32 deep"),
        ("stored.msh", "\n1 9 1 9\n", "\n99999999999 9 1 9\n", "found the count 99999999999"),
        ("stored.msh", "\n1 1 2 3 4 5\n", "\n1 1 2 3 4 55\n", "element 1: there is no node 55"),
        ("mixed.mail", "TIE C H", "TIE C", "cell TIE has 1 values, expected 2"),
    ] {
        assert!(sandbox.text(file).contains(from), "{from}");
        sandbox.write("x", sandbox.text(file).replacen(from, to, 1)).refuses(1, "convert x o.med", said);
    }
    sandbox
        .write("loop.pvd", "<VTKFile type='Collection'><Collection><DataSet file='loop.pvd'/></Collection></VTKFile>");
    sandbox.refuses(1, "info loop.pvd", "found another list of files");
}

#[test]
fn a_small_file_cannot_claim_to_unpack_to_a_huge_one() {
    let header: Vec<u8> = [1_u64, 1 << 40, 0, 4].iter().flat_map(|size| size.to_le_bytes()).collect();
    let start = "<VTKFile type='UnstructuredGrid' header_type='UInt64' \
                 compressor='vtkZLibDataCompressor'><UnstructuredGrid>\
                 <Piece NumberOfPoints='1'><Points><DataArray type='Float64' format='appended' \
                 offset='0'/></Points></Piece></UnstructuredGrid><AppendedData encoding='raw'>_";
    Sandbox::new().write("x.vtu", [start.as_bytes(), &header, b"abcd"].concat()).refuses(
        1,
        "info x.vtu",
        "more than a file of this size may unpack to",
    );
}

#[test]
fn too_many_components_or_labels_are_refused() {
    let sandbox = Sandbox::new();
    let write = |points: usize, components: usize| {
        let coordinates = "0 0 0\n".repeat(points);
        let values: String = (0..points * components).map(|value| format!("{value}\n")).collect();
        let text = format!(
            "# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS {points} float\n{coordinates}\
             POINT_DATA {points}\nFIELD data 1\nrank {components} {points} int\n{values}"
        );
        sandbox.write("x.vtk", text)
    };
    write(1, 10_000).ok("info x.vtk");
    write(1, 10_001).refuses(1, "info x.vtk", "10001 components, expected 1 to 10000");
    write(100_001, 1).refuses(1, "convert x.vtk o.vtu --groups-from rank", "100001 labels, expected at most 100000");
}

#[test]
fn an_oversized_command_file_is_refused() {
    let sandbox = Sandbox::new();
    for (line, times, said) in [
        ("# a comment line\n", 1 << 20, "expected a command file of at most"),
        ("other = AFFE_MODELE(MAILLAGE=mesh, AFFE=elements)\n", 200, "more than 200 models and characteristics"),
    ] {
        let longer = sandbox.text("mixed.comm").replace("FIN()", &line.repeat(times));
        sandbox.write("x.comm", longer).refuses(1, "model mixed.mail --model x.comm", said);
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    let sandbox = Sandbox::new();
    for file in ["mixed.mail", "stored.med", "stored.vtu", "foreign-zlib.vtu", "foreign-2.2.msh", "foreign-4.1.msh"] {
        let bytes = sandbox.bytes(file);
        for tenths in 1..10 {
            sandbox.write("cut", &bytes[..bytes.len() * tenths / 10]).refuses(1, "convert cut o.med", "error: cut: ");
        }
    }
}

/// Whatever the input, the program ends by itself, and without a fault of its own.
#[track_caller]
fn assert_survives(sandbox: &Sandbox, command: &str, what: &str) {
    let outcome = sandbox.run(command);
    let is_clean = matches!(outcome.status, Some(0 | 1)) && !outcome.said.contains("panicked");
    assert!(
        is_clean && !sandbox.files().iter().any(|name| name.ends_with(".part")),
        "{what}: {:?}\n{}",
        outcome.status,
        outcome.said
    );
}

/// Of the solved studies, only the results are of a kind that no other sample is.
fn is_input(name: &str) -> bool {
    name.contains('.') && name != "README.md" && (!name.starts_with("solved") || name.ends_with(".rmed"))
}

fn command_for(name: &str) -> &'static str {
    if name.ends_with("toml") || name.ends_with("comm") {
        "cloud mixed.mail --model x --solid -o o.vtu"
    } else {
        "convert x o.med"
    }
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    const WORDS: [&[u8]; 8] = [b"-1", b"0", b"99999999999", b"nan", b"1e999", b"\n", b"(", b"\xff\xff\xff\x7f"];
    let at = random.usize(..bytes.len());
    let end = bytes.len().min(at + random.usize(1..12));
    match random.u8(..6) {
        0 => bytes[at] = random.u8(..),
        1 => bytes[at] ^= 1 << random.u8(..8),
        2 => drop(bytes.splice(at..end, [b' '])),
        3 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        4 => drop(bytes.splice(at..=at, WORDS[random.usize(..WORDS.len())].iter().copied())),
        _ => bytes[at..end].fill(if random.bool() { 0 } else { 255 }),
    }
}

/// `MUTATIONS` sets how many mutants each sample gets.
#[test]
fn mutants_of_every_sample_end_cleanly() {
    let sandbox = Sandbox::new();
    let count = std::env::var("MUTATIONS").map_or(25, |count| count.parse().unwrap());
    for name in sandbox.files().iter().filter(|name| is_input(name)) {
        for seed in 0..count {
            let mut bytes = sandbox.bytes(name);
            let random = &mut Rng::with_seed(seed);
            for _ in 0..=seed % 3 {
                mutate(&mut bytes, random);
            }
            assert_survives(sandbox.write("x", bytes), command_for(name), &format!("{name}, seed {seed}"));
        }
    }
}
