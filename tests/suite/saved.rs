//! Files as people save them.

use crate::sandbox::Sandbox;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn encodings_line_ends_blanks_and_exponents_change_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("points.csv", "name,X,Y,Z\nA,1.5e-2,0,0\n").ok("convert stored.med ascii.vtu --ascii");
    for (file, command) in [
        ("mixed.mail", "table {} --model mixed.toml"),
        ("mixed.toml", "table mixed.mail --model {}"),
        ("mixed.comm", "table mixed.mail --model {}"),
        ("points.csv", "project stored.med {} --field DEPL"),
        ("foreign.vtk", "table {} --field heat"),
        ("ascii.vtu", "table {} --field DEPL"),
        ("stored.msh", "table {} --field DEPL"),
    ] {
        let text = sandbox.text(file);
        let command = command.replace("{}", file);
        let expected = sandbox.table(&command);
        for (what, bytes) in [
            ("a byte-order mark", format!("\u{feff}{text}").into_bytes()),
            ("UTF-16 LE", utf16(&text, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&text, u16::to_be_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("blank lines", text.replace('\n', "\n\n").into()),
            ("tabs", text.replace("    ", "\t").replace(" 0", "\t0").into()),
            ("no last line end", text.trim_end().into()),
            (
                "D exponents",
                text.replace("1.5e-2", "1.5D-2").replace("2.5 ", "0.25d1 ").replace("0.5 ", "5D-1 ").into(),
            ),
        ] {
            assert_eq!(sandbox.write(file, bytes).table(&command), expected, "{file} with {what}");
        }
        sandbox.write(file, text);
    }
}

#[test]
fn keywords_may_be_in_either_case() {
    let sandbox = Sandbox::new();
    for (file, command) in [
        ("mixed.mail", "table {} --model mixed.toml"),
        ("mixed.toml", "table mixed.mail --model {}"),
        ("foreign.vtk", "table {} --field heat"),
        ("stored.msh", "table {} --no-fields"),
    ] {
        let text = sandbox.text(file);
        let command = command.replace("{}", file);
        let expected = sandbox.table(&command).positions();
        for changed in [text.to_lowercase(), text.to_uppercase(), text] {
            assert_eq!(sandbox.write(file, changed).table(&command).positions(), expected, "{file}");
        }
    }
}

#[test]
fn accents_and_spaces_work_in_paths_and_names() {
    let sandbox = Sandbox::new();
    let windows = |text: String| encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
    std::fs::create_dir(sandbox.path("mon étude")).unwrap();
    sandbox.write("mon étude/pièce.mail", windows(sandbox.text("mixed.mail").replace("SLAB", "DALLE_É")));
    sandbox.write("é.comm", windows(format!("# épaisseur\n{}", sandbox.text("mixed.comm").replace("SLAB", "DALLE_É"))));
    for output in ["med", "vtu", "vtk", "pvd", "msh"].map(|extension| format!("mon étude/à lire.{extension}")) {
        sandbox
            .ok(&format!("eval 'mon étude/pièce.mail' --name 'température max' --on nodes --set 'θ=X' -o '{output}'"));
        let info = sandbox.info(&output);
        assert_eq!(
            [&info["meshes"][0]["name"], &info["fields"][0]["name"], &info["fields"][0]["components"][0]],
            ["pièce", "température max", "θ"]
        );
        assert_eq!(sandbox.table(&format!("table '{output}' --group DALLE_É")).rows.len(), 4);
    }
    assert_eq!(
        sandbox.table("table 'mon étude/pièce.mail' --model é.comm"),
        sandbox.table("table mixed.mail --model mixed.toml")
    );
}

#[test]
fn latin_1_names_inside_med_are_read() {
    let sandbox = Sandbox::new();
    let table = sandbox.table("table latin1.med --mesh pièce --field température --group 'Béton armé'");
    assert_eq!((table.texts("CHAM_GD"), table.column("T")), (vec!["température"], vec![20.0]));
}

#[test]
fn a_degenerate_localisation_puts_values_at_the_centre_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.says("convert old.med new.med", "stand at the cell's centre");
    for file in ["old.med", "new.med"] {
        let table = sandbox.table(&format!("table {file}"));
        assert_eq!((table.column("COOR_X"), table.column("S")), (vec![1.5; 4], vec![4.0, 5.0, 6.0, 7.0]));
    }
}
