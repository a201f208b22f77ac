//! The library as another crate meets it.

use std::sync::{Arc, Mutex};

use souspoint::{
    CellType, Column, ErrorKind, Event, Extreme, Frame, Input, Invariant, Location, Options, Over, Projection, Query,
    Report, Results, Study, Style, Values,
};

use crate::sandbox::{Sandbox, assert_close};

fn frame(sandbox: &Sandbox) -> Study {
    Study::open_with_model(sandbox.path("fixtures/frame.rmed"), sandbox.path("fixtures/frame.comm")).unwrap()
}

fn square() -> Study {
    let nodes = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    Study::from_arrays(&nodes, &[(CellType::Quad4, &[0, 1, 2, 3])], &Report::default()).unwrap()
}

fn query(field: &str, set: impl FnOnce(&mut Query)) -> Query {
    let mut query = Query::of(field);
    set(&mut query);
    query
}

fn column(results: &Results, name: &str) -> Vec<f64> {
    let batches = results.batches().unwrap();
    let rank = batches.components().iter().position(|other| *other == name).unwrap();
    batches.flat_map(|batch| batch.unwrap().column(rank).collect::<Vec<f64>>()).collect()
}

#[track_caller]
fn fault(results: Results) -> ErrorKind {
    results.batches().err().unwrap().kind()
}

#[test]
fn batches_hold_the_numbers_of_the_commands_table() {
    let sandbox = Sandbox::new();
    let options = "--field SIEF_ELGA --frame global --derive von-mises --layer -1";
    let table = sandbox.table(&format!("table fixtures/frame.rmed --model fixtures/frame.comm {options}"));
    let results = frame(&sandbox).table(&query("SIEF_ELGA", |query| {
        query.frame = Some(Frame::Global);
        query.derive = vec![Invariant::VonMises];
        query.layers = vec![-1];
    }));
    assert_eq!(column(&results, "VMIS"), table.column("VMIS"));

    let mut labels = Vec::new();
    for batch in results.batches().unwrap() {
        labels.extend(batch.unwrap().rows().map(|row| [row.step as f64, row.sub_point as f64, row.position[1]]));
    }
    for (rank, name) in ["NUME_ORDRE", "SOUS_POINT", "COOR_Y"].into_iter().enumerate() {
        assert_close(labels.iter().map(|label| label[rank]), table.column(name), 0.0);
    }
}

#[test]
fn arrays_are_projected_enveloped_and_written() {
    let sandbox = Sandbox::new();
    let heat = |study: Study, time: f64| {
        let values: Vec<f64> = study.nodes().iter().map(|node| time * node[0]).collect();
        study.with_field("HEAT", Location::Nodes, &["TEMP"], Some(time), &values).unwrap()
    };
    let source = heat(heat(square(), 1.0), 3.0).with_group("ALL", Location::Cells, &[0]).unwrap();
    let probes = Study::from_arrays(&[[0.5, 0.5, 0.0], [1.5, 0.2, 0.0]], &[], &Report::default()).unwrap();

    let projected =
        source.project(&probes, &Projection::default(), &query("HEAT", |query| query.times = vec![1.0, 2.0]));
    assert_close(column(&projected, "TEMP"), [0.5, 1.5, 1.0, 3.0], 1e-12);
    let hottest = projected.study().unwrap().table(&query("HEAT", |query| {
        query.envelope = Some(Extreme::Max);
        query.over = vec![Over::Time];
    }));
    assert_close(column(&hottest, "TEMP"), [1.0, 3.0], 1e-12);

    for name in ["s.med", "s.pvd", "s.msh"] {
        source.convert(&Query::default()).write(sandbox.path(name)).unwrap();
        let read = Study::open(sandbox.path(name)).unwrap();
        assert_eq!(column(&read.table(&Query::of("HEAT")), "TEMP"), [0.0, 2.0, 2.0, 0.0, 0.0, 6.0, 6.0, 0.0]);
        assert_eq!(read.group("ALL", Location::Cells).unwrap(), [0]);
    }
}

#[test]
fn a_model_gives_sub_points_to_a_mesh_from_arrays() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", "[[elements]]\ngroups = 'ALL'\nmodelisation = 'DKT'\nthickness = 0.5\nlayers = 2");
    let mut options = Options::default();
    options.model = Some(sandbox.path("m.toml"));
    let plate = square().with_group("ALL", Location::Cells, &[0]).unwrap().with_model(&options).unwrap();
    let plate = plate.with_field("S", Location::Points, &["V1"], None, &[1.0; 4 * 6]).unwrap();
    let weights = column(&plate.table(&query("S", |query| query.weights = true)), "W");
    assert_close([weights.iter().sum()], [1.0], 1e-12);
}

#[test]
fn bad_arrays_are_refused() {
    let build =
        |nodes: &[[f64; 3]], kind, cells: &[u32]| Study::from_arrays(nodes, &[(kind, cells)], &Report::default());
    let nodal = |study: &Study, names: &[&str], time, count| {
        study.with_field("F", Location::Nodes, names, time, &vec![0.0; count])
    };
    let timed = nodal(&square(), &["A"], Some(1.0), 4).unwrap();
    for (outcome, said) in [
        (build(&[[0.0; 3]], CellType::Seg2, &[0, 1]), "expected an index below 1"),
        (build(&[[0.0; 3]; 2], CellType::Seg2, &[0, 1, 0]), "expected 2 for each SEG2"),
        (build(&[[f64::NAN; 3]], CellType::Poi1, &[0]), "finite"),
        (build(&[[0.0; 3]; 4], CellType::Polyhedron, &[0, 1, 2, 3]), "needs its faces"),
        (square().with_group("G", Location::Cells, &[1]), "expected an index below 1"),
        (square().with_group("G", Location::Points, &[0]), "nodes or cells"),
        (nodal(&square(), &["A"], None, 3), "expected 1 for each of 4 rows"),
        (nodal(&square(), &["A", "A"], None, 8), "distinct"),
        (nodal(&square(), &[], None, 0), "distinct"),
        (nodal(&timed, &["A"], Some(1.0), 4), "a later time"),
        (nodal(&timed, &["B"], Some(2.0), 4), "its components"),
    ] {
        let message = outcome.err().unwrap().to_string();
        assert!(message.contains(said), "{message}");
    }
}

#[test]
fn errors_have_kinds() {
    let sandbox = Sandbox::new();
    let frame = frame(&sandbox);
    let mast = Study::open(sandbox.path("mast.rmed")).unwrap();
    let von_mises = |query: &mut Query| query.derive = vec![Invariant::VonMises];
    assert_eq!(fault(frame.table(&Query::of("TEMP"))), ErrorKind::NotFound);
    assert_eq!(fault(frame.table(&query("DEPL", |query| query.steps = vec![99]))), ErrorKind::NotFound);
    assert_eq!(fault(frame.table(&Query::default())), ErrorKind::Ambiguous);
    assert_eq!(fault(frame.table(&query("DEPL", von_mises))), ErrorKind::Unsuitable);
    assert_eq!(fault(mast.table(&query("NORMAL", von_mises))), ErrorKind::Undetermined);
    assert_eq!(fault(frame.table(&query("DEPL", |query| query.top = Some(0)))), ErrorKind::Usage);

    sandbox.write("bad.mail", "COOR_3D\nN1 0 0 0\nFINSF\nSEG5\nFINSF\nFIN\n");
    let opening = |name: &str| Study::open(sandbox.path(name)).err().unwrap().kind();
    assert_eq!(
        ["absent.med", "bad.mail", "two.med"].map(opening),
        [ErrorKind::Io, ErrorKind::Invalid, ErrorKind::Ambiguous]
    );
}

#[test]
fn a_setting_that_does_not_apply_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    let frame = frame(&sandbox);
    let before = sandbox.files();
    let mut style = Style::default();
    style.separator = Some('x');
    for (outcome, said) in [
        (frame.convert(&query("DEPL", |query| query.top = Some(1))).write(sandbox.path("o.med")), "`top` does not"),
        (frame.evaluate("F", &[("A", "1")], &Query::of("DEPL")).write(sandbox.path("o.med")), "`fields` does not"),
        (frame.table(&Query::of("DEPL")).write_with(sandbox.path("o.csv"), &style), "`separator` is 'x'"),
        (frame.table(&Query::of("DEPL")).write(sandbox.path("o.vtu")), ".parquet"),
    ] {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(said), "{error}");
    }
    assert_eq!(sandbox.files(), before);
}

#[test]
fn a_projection_overwrites_neither_of_its_inputs() {
    let sandbox = Sandbox::new();
    let sensors = Study::open(sandbox.path("fixtures/sensors.csv")).unwrap();
    let results = frame(&sandbox).project(&sensors, &Projection::default(), &Query::of("DEPL"));
    for name in ["fixtures/sensors.csv", "fixtures/frame.rmed"] {
        assert!(results.write(sandbox.path(name)).unwrap_err().to_string().contains("one of the inputs"));
    }
}

#[test]
fn the_caller_hears_warnings_in_the_librarys_words_and_progress_to_its_end() {
    let sandbox = Sandbox::new();
    let heard = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&heard);
    let report = Report::new(move |event| match event {
        Event::Warning(text) => kept.lock().unwrap().push(text.to_owned()),
        Event::Progress { task, done, total } if done == total => kept.lock().unwrap().push(format!("{task} ends")),
        _ => {}
    });
    let study = Input::open(sandbox.path("solved-flat.rmed"), &report).unwrap().study(&Options::default()).unwrap();
    study.table(&Query::of("SIEF_ELGA")).write(sandbox.path("t.csv")).unwrap();

    let heard = heard.lock().unwrap().clone();
    assert!(heard.contains(&"table ends".to_owned()));
    assert!(heard.iter().any(|text| text.contains("`model`")) && !heard.concat().contains("--"), "{heard:?}");
    assert!(!study.warnings().is_empty() && study.warnings().iter().all(|warning| heard.contains(warning)));
}

#[test]
fn studies_and_results_cross_threads() {
    let sandbox = Sandbox::new();
    let results = frame(&sandbox).table(&Query::of("DEPL"));
    let batches = results.batches().unwrap();
    let count = std::thread::spawn(move || batches.count()).join().unwrap();
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| results.batches().unwrap().count()).join().unwrap()), count);
}

#[test]
fn columns_hold_the_rows_of_the_batches_whole_or_in_parts() {
    let sandbox = Sandbox::new();
    let study = frame(&sandbox);
    let reals = |columns: &[Column]| match &columns.iter().find(|column| column.name == "SIXX").unwrap().values {
        Values::Reals(reals) => reals.clone(),
        other => panic!("{other:?}"),
    };
    for conditions in [vec![], vec!["SIXX > 100".to_owned()]] {
        let results = study.table(&query("SIEF_ELGA", |query| query.conditions = conditions));
        let expected = column(&results, "SIXX");
        assert_eq!(reals(&results.columns().unwrap()), expected);
        let parts: Vec<f64> = results.column_batches().unwrap().flat_map(|part| reals(&part.unwrap())).collect();
        assert_eq!(parts, expected);
    }
}

#[test]
fn a_cancelled_job_writes_nothing_and_leaves_the_study_fit_for_others() {
    let sandbox = Sandbox::new();
    let study = frame(&sandbox);
    let report = Report::default();
    report.cancel();
    let stress = Query::of("SIEF_ELGA");
    let jobs = [("o.csv", study.table(&stress)), ("o.pvd", study.cloud(&stress)), ("o.med", study.convert(&stress))];
    for (name, results) in jobs {
        let path = sandbox.path(name);
        assert_eq!(results.with_report(&report).write(&path).unwrap_err().kind(), ErrorKind::Cancelled, "{name}");
        assert!(!path.exists(), "{name}");
        results.write(&path).unwrap();
    }
}
