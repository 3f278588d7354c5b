//! What the fuzz targets do with their bytes.
//!
//! The folders that need no GPU are compiled in, so that nothing has to be public for this.
#![allow(dead_code, unused_imports)]

#[path = "../../src/analysis/mod.rs"]
mod analysis;
#[path = "../../src/trials/bundle.rs"]
mod bundle;
#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/trials/exercise.rs"]
mod exercise;
#[path = "../../src/export/mod.rs"]
mod export;
#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/model/mod.rs"]
mod model;
#[path = "../../src/progress.rs"]
mod progress;
#[path = "../../src/scene/mod.rs"]
mod scene;

use std::sync::{Arc, LazyLock, Once};

use analysis::Expression;
use error::Error;
use model::Model;
use scene::{TraceSource, ViewFile};

/// What formulas and views are applied to: a small run with solids, shells, a beam, layers and two states.
static MODEL: LazyLock<Arc<Model>> = LazyLock::new(|| {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/model/d3plot");
    Arc::new(formats::open(&formats::Request::new(root.as_ref())).expect("the run that fuzz/run writes"))
});

/// Coverage is repeatable only on one thread.
fn keep_to_this_thread() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()));
}

/// A bundle of files, or one file that is given the name `plain`.
pub fn run(bytes: &[u8], plain: &str) {
    keep_to_this_thread();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let Some(request) = bundle::unpack(bytes, folder.path(), plain) else { return };
    let Ok(model) = formats::open(&request).map(Arc::new) else { return };
    let choice = bytes.iter().map(|&byte| usize::from(byte)).sum();
    exercise::read_all(&model, &mut Default::default());
    drop(exercise::draw_any(&model, choice));
    if choice % 8 == 0 {
        drop(exercise::export(&model, folder.path()));
    }
}

/// HDF5 runs in a helper, as it does for users: the program that fuzz/run names.
pub fn erf(bytes: &[u8]) {
    formats::isolate_hdf5(std::env::var_os("FRINGEVIEW_PROGRAM").expect("the program's path").into());
    run(bytes, "run.erfh5");
}

pub fn expression(bytes: &[u8]) {
    keep_to_this_thread();
    let expression = Expression { name: "own".into(), formula: String::from_utf8_lossy(bytes).into() };
    if let Ok(model) = expression.added_to(&MODEL) {
        let mesh = model.mesh(1).expect("a mesh");
        model.data(model.fields().len() - 1, 1, &mesh).expect("the values of a formula that was accepted");
    }
}

pub fn view_file(bytes: &[u8]) {
    keep_to_this_thread();
    let Ok(ViewFile { settings, .. }) = ViewFile::parse(&formats::decode_text(bytes)) else { return };
    drop(exercise::draw(&MODEL, &settings));
    let sources: Vec<TraceSource> = settings.plot.curves.iter().map(|trace| trace.source.clone()).collect();
    let read = TraceSource::read_all(&sources, &scene::Run::alone(MODEL.clone()), &Default::default());
    for (trace, series) in settings.plot.curves.iter().zip(read) {
        drop(series.and_then(|series| trace.process(series, settings.plot.time_unit)));
    }
}
