//! Nothing is lost: outputs are whole or untouched, and names from a file stay text.

use std::io::Read;
use std::process::Stdio;

use crate::meshes::{Mail, cube};
use crate::sandbox::Sandbox;

/// Some 130,000 sub-points, which is several batches.
fn long_pipe() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.mail", Mail::default().pipe("", 190, |t| [t * 3.0, t * t, 0.0]).text());
    sandbox.write("p.toml", "[[elements]]\nmodelisation = 'TUYAU_3M'\nradius = 0.1\nthickness = 0.01");
    sandbox.ok("eval fixtures/block.mail --name T --on nodes --set T=sin(X)+Y*INST --time 1,2,3 -o t.med");
    sandbox
}

const PROJECT: &str = "project t.med p.mail --model p.toml --onto points";

#[test]
fn outputs_are_the_same_for_any_number_of_threads() {
    let sandbox = long_pipe();
    for (options, file) in [
        ("-o o.pvd", "o_0002.vtu"),
        ("--compress -o o.vtu", "o.vtu"),
        ("--compress -o o.vtkhdf", "o.vtkhdf"),
        ("-o o.vtk", "o.vtk"),
        ("-o o.med", "o.med"),
        ("--step 1 -o o.csv", "o.csv"),
        ("--step 1 -o o.parquet", "o.parquet"),
        ("--top 9 -o o.csv", "o.csv"),
    ] {
        let [one, five] = [1, 5].map(|threads| {
            sandbox.ok(&format!("{PROJECT} {options} --threads {threads}"));
            sandbox.bytes(file)
        });
        assert!(one == five, "{options}");
    }
}

#[test]
fn an_error_at_the_last_step_leaves_a_whole_series_as_it_was() {
    let sandbox = Sandbox::new();
    let eval = "eval mixed.mail --name T --on nodes --time 0,1,2 -o s.pvd --set";
    sandbox.ok(&format!("{eval} T=5"));
    let before = ["s.pvd", "s_0000.vtu", "s_0002.vtu"].map(|name| sandbox.bytes(name));
    sandbox.refuses(1, &format!("{eval} T=1/(INST-2)"), "no finite value");
    assert!(before == ["s.pvd", "s_0000.vtu", "s_0002.vtu"].map(|name| sandbox.bytes(name)));
}

#[test]
fn an_output_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert stored.med s.pvd");
    for command in [
        "convert stored.med fixtures/../stored.med",
        "convert s.pvd s_0000.vtu",
        "convert s_0000.vtu s.pvd",
        "project stored.med fixtures/sensors.csv --field DEPL -o fixtures/sensors.csv",
        "convert fixtures/frame.mail fixtures/section.mail --model fixtures/frame.toml",
    ] {
        sandbox.refuses(1, command, "it is one of the inputs");
    }
    sandbox.refuses(1, "convert stored.med nowhere/s.vtu", "there is no folder nowhere");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = long_pipe();
    let mut child = sandbox
        .command("table p.mail --model p.toml --conventions v18")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

/// Runs the program under a `ulimit`, and checks that it fails in one line, and leaves every file as it was.
#[cfg(unix)]
fn refusal_under(limit: &str, sandbox: &Sandbox, command: &str, output: &str) -> String {
    let before = sandbox.write(output, "old").files();
    let done = std::process::Command::new("sh")
        .args([
            "-c",
            &format!("ulimit {limit}; exec \"$0\" {command} -qq -o {output}"),
            env!("CARGO_BIN_EXE_souspoint"),
        ])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let said = String::from_utf8(done.stderr).unwrap();
    assert_eq!(
        (done.status.code(), sandbox.text(output), sandbox.files()),
        (Some(1), "old".to_owned(), before),
        "{said}"
    );
    assert!(said.starts_with("error: ") && said.lines().count() == 1, "{output}: {said}");
    said
}

#[cfg(unix)]
#[test]
fn a_disk_that_takes_no_more_leaves_the_old_output() {
    let sandbox = long_pipe();
    for output in ["o.vtu", "o.pvd", "o.med", "o.csv", "o.parquet", "o.vtk", "o.vtkhdf"] {
        let said = refusal_under("-f 200", &sandbox, PROJECT, output);
        assert!(said.ends_with("the file would be larger than this disk, or `ulimit -f`, allows\n"), "{said}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_leaves_the_old_output() {
    let sandbox = long_pipe();
    sandbox.write("p.toml", "[[elements]]\nmodelisation = 'TUYAU_3M'\nradius = 0.1\nthickness = 0.01\nlayers = 1500");
    let said = refusal_under("-v 400000", &sandbox, &format!("{PROJECT} --threads 2"), "o.pvd");
    assert!(said.contains("the memory ran out"), "{said}");
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_old_output() {
    let sandbox = long_pipe();
    let times: Vec<String> = (0..2000).map(|step| format!("{}", 1.0 + f64::from(step) / 1000.0)).collect();
    let before = sandbox.write("o.pvd", "old").files();
    let mut child =
        sandbox.command(&format!("{PROJECT} --compress --time {} -qq -o o.pvd", times.join(","))).spawn().unwrap();
    while sandbox.files().len() < before.len() + 4 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(
        (child.wait().unwrap().code(), sandbox.text("o.pvd"), sandbox.files()),
        (Some(130), "old".to_owned(), before)
    );
}

#[test]
fn names_stay_text_in_every_output() {
    let sandbox = Sandbox::new();
    let name = "=1+1,\"<a&b>/../\u{1b}[2J";
    sandbox.write("m.mail", cube(1).text()).write("f.vtk", sandbox.text("foreign.vtk").replace("heat", name));
    let table = sandbox.table("table f.vtk --field 2J");
    assert_eq!(table.texts("CHAM_GD")[0], "'=1+1,\"<a&b>/../\\u{1b}[2J");
    for command in ["info f.vtk", "info f.vtk --json", "table f.vtk", "convert f.vtk f.vtu", "model f.vtk"] {
        let outcome = sandbox.run(command);
        assert!(!(outcome.out + &outcome.said).contains('\u{1b}'), "{command}");
    }
    assert_eq!(sandbox.info("f.vtu")["fields"], sandbox.info("f.vtk")["fields"]);
    sandbox.ok("eval m.mail --name A --on points --set A=1 -o a.med");
    sandbox.ok("eval a.med --name '..\\x: y' --on points --family FPG1 --set A=1 -o b.med");
    sandbox.ok("cloud b.med -o c.vtu");
    assert!(sandbox.files().contains("c.___x__y.vtu"));
}

#[test]
fn a_result_that_a_bare_mesh_replaces_is_kept_beside_it() {
    let sandbox = Sandbox::new();
    let result = sandbox.bytes("mast.rmed");
    for spare in ["mast.old.rmed", "mast.old2.rmed"] {
        sandbox.write("new", &result);
        std::fs::rename(sandbox.path("new"), sandbox.path("mast.rmed")).unwrap();
        sandbox.says(
            "convert mast.mail mast.rmed",
            &format!("warning: mast.rmed held fields, and now holds none; the old file is kept as {spare}"),
        );
        assert_eq!(sandbox.bytes(spare), result);
    }
    let before = sandbox.files();
    sandbox.ok("convert mast.mail mast.rmed");
    sandbox.ok("convert mast.old.rmed mast.old2.rmed");
    assert_eq!(sandbox.files(), before);
}

#[test]
fn the_arrays_of_an_xdmf_replace_no_stranger() {
    let sandbox = Sandbox::new();
    sandbox.write("a.h5", sandbox.bytes("stored.med")).refuses(1, "convert mixed.mail a.xdmf", "would replace a.h5");
    sandbox.ok("convert heat.xdmf b.xdmf");
    sandbox.refuses(1, "convert b.xdmf b.xmf", "it is one of the inputs");
    sandbox.ok("convert heat.xdmf b.xmf");
}

#[test]
fn an_xdmf_that_is_included_from_a_folder_reads_its_own_arrays_and_not_their_namesakes() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("part")).unwrap();
    sandbox.ok("eval fixtures/block.mail --name T --on nodes --set T=7 -o part/a.xdmf");
    sandbox.ok("eval fixtures/block.mail --name T --on nodes --set T=1 -o a.xdmf");
    sandbox.write("all.xdmf", "<Xdmf><xi:include href='part/a.xdmf' xpointer='xpointer(/Xdmf/Domain)'/></Xdmf>");
    let is_right = || sandbox.table("table all.xdmf").column("T").iter().all(|value| *value == 7.0);
    sandbox.write("part/a.xdmf", sandbox.text("part/a.xdmf").replace(">a.h5:/", ">a.h5:"));
    assert!(is_right());
    std::fs::remove_file(sandbox.path("a.h5")).unwrap();
    assert!(is_right());
}
