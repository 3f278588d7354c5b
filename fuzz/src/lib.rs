//! What the fuzz targets do with their bytes.

use std::sync::{Arc, LazyLock, Once};

use fringeview_analysis::Expression;
use fringeview_formats as formats;
use fringeview_model::Model;
use fringeview_scene::{Run, read_curves};
use fringeview_testkit::{bundle, exercise};
use fringeview_view::ViewFile;

/// Most changes to a file leave its model much as it was, and a frame or an export costs several
/// times as much as reading it. The input's bytes decide, so that a failure repeats.
const RUNS_BETWEEN_FRAMES: usize = 4;
const RUNS_BETWEEN_EXPORTS: usize = 32;

/// Formulas and views are applied to this small run. It has solids, shells, a beam, layers and two
/// states.
static MODEL: LazyLock<Arc<Model>> = LazyLock::new(|| {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/model/d3plot");
    Arc::new(formats::open_path(root).expect("the run that fuzz/run writes"))
});

/// Coverage is repeatable only on one thread.
fn keep_to_this_thread() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        drop(
            rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .use_current_thread()
                .build_global(),
        )
    });
}

/// Opens and exercises a bundle of files, or one file that is given the name `plain`.
pub fn run(bytes: &[u8], plain: &str) {
    keep_to_this_thread();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let Some(files) = bundle::unpack(bytes, folder.path(), plain) else {
        return;
    };
    let request = formats::Request {
        companions: files.companions,
        ..formats::Request::new(&files.path)
    };
    let Ok(model) = formats::open(&request) else {
        return;
    };
    let with_deck = formats::with_deck(&model, None, &request.progress);
    let model = Arc::new(with_deck.ok().flatten().unwrap_or(model));
    let choice: usize = bytes.iter().map(|&byte| usize::from(byte)).sum();
    exercise::read_all(&model, &mut Default::default());
    if choice % RUNS_BETWEEN_FRAMES == 0 {
        drop(exercise::draw_any(&model, choice / RUNS_BETWEEN_FRAMES));
    }
    if choice % RUNS_BETWEEN_EXPORTS == 0 {
        drop(exercise::export(&model, folder.path()));
    }
}

/// HDF5 runs in a helper process, as it does for users. `fuzz/run` names the program for that.
pub fn erf(bytes: &[u8]) {
    formats::isolate_hdf5(|| {
        let program = std::env::var_os("FRINGEVIEW_PROGRAM").expect("the program's path");
        let mut command = std::process::Command::new(program);
        command.arg(formats::SERVE_HDF5);
        command
    });
    run(bytes, "run.erfh5");
}

pub fn expression(bytes: &[u8]) {
    keep_to_this_thread();
    let expression = Expression {
        name: "own".into(),
        formula: String::from_utf8_lossy(bytes).into(),
    };
    if let Ok(model) = expression.added_to(&MODEL) {
        let mesh = model.mesh(1).expect("a mesh");
        model
            .data(model.fields().len() - 1, 1, &mesh)
            .expect("the values of a formula that was accepted");
    }
}

pub fn view_file(bytes: &[u8]) {
    keep_to_this_thread();
    let Ok(ViewFile { layout, .. }) = ViewFile::parse(&formats::decode_text(bytes)) else {
        return;
    };
    for settings in &layout.views {
        drop(exercise::draw(&MODEL, settings));
    }
    let run = Run::new(MODEL.clone(), None);
    for plot in layout.charts.iter().chain([&layout.settings().plot]) {
        for trace in &plot.curves {
            let requests = Vec::from_iter(trace.request(plot.time_unit));
            for series in read_curves(&requests, &run, &Default::default()) {
                drop(series.and_then(|series| trace.finish(series)));
            }
        }
    }
}
