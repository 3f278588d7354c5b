//! Files that change while they are mapped. `tests/without_handler.rs` has those that are not.

use std::fs;
use std::time::{Duration, SystemTime};

use fringeview_model::Model;
use fringeview_testkit::sample;

use super::*;

const LENGTH: usize = 4 * SMALLEST_MAP;

fn content(salt: u8) -> Vec<u8> {
    (0..LENGTH).map(|at| (at % 200) as u8 + salt).collect()
}

/// Dated back, so that a change shows however coarse the clock is.
fn write_earlier(path: &Path, content: &[u8], seconds: u64) {
    fs::write(path, content).unwrap();
    let time = SystemTime::now() - Duration::from_secs(seconds);
    File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_modified(time)
        .unwrap();
}

/// A source that has been read once, and a model that answers for it.
fn watched(path: &Path) -> (Source, Model) {
    enable_memory_maps();
    let monitor = ChangeMonitor::start();
    let source = Source::open(path).unwrap();
    source.head(1).unwrap();
    let mut model = sample::model(sample::brick([1, 1, 1], 1), 1, Vec::new(), Vec::new());
    model.summary.files = vec![path.to_owned()];
    (source, monitor.attach_to(model).unwrap())
}

#[track_caller]
fn assert_changed<T>(outcome: Result<T>, change: FileChange) {
    let error = outcome.err().expect("an error");
    assert!(error.to_string().contains(change.describe()), "{error}");
    assert_eq!(error.kind(), ErrorKind::FileChanged);
}

#[test]
fn a_file_that_holds_something_else_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    #[cfg(unix)]
    let other = folder.path().join("other");
    let changes: [(&dyn Fn() -> io::Result<()>, FileChange); _] = [
        (&|| fs::remove_file(&path), FileChange::Removed),
        (
            &|| fs::write(&path, &content(1)[1..]),
            FileChange::Shortened,
        ),
        (&|| fs::write(&path, content(2)), FileChange::Rewritten),
        (
            &|| fs::write(&path, content(2).repeat(2)),
            FileChange::Rewritten,
        ),
        // Only an inode is sure to tell a file from a copy of it.
        #[cfg(unix)]
        (
            &|| fs::write(&other, content(1)).and_then(|()| fs::rename(&other, &path)),
            FileChange::Replaced,
        ),
    ];
    for (age, (alter, change)) in [1, 3600, 30 * 86_400]
        .into_iter()
        .flat_map(|age| changes.map(|it| (age, it)))
    {
        write_earlier(&path, &content(1), age);
        let (source, _) = watched(&path);
        alter().unwrap();
        assert_changed(source.head(8), change);
        assert_changed(source.all(), change);
    }
}

/// Windows lets a solver have a file to itself only where nobody has it open or mapped.
#[test]
#[cfg(windows)]
fn what_has_been_read_keeps_no_solver_from_writing_the_file_anew() {
    use std::os::windows::fs::OpenOptionsExt;
    let folder = tempfile::tempdir().unwrap();
    let (path, large) = (folder.path().join("file"), content(1).repeat(32));
    write_earlier(&path, &large, 3600);
    let (source, _model) = watched(&path);
    let held = [source.all(), source.table(0, source.len())].map(Result::unwrap);
    let mut alone = File::options();
    alone.write(true).create(true).truncate(true).share_mode(0);
    drop(alone.open(&path).unwrap());
    assert!(held.iter().all(|bytes| **bytes == *large));
    assert_changed(source.head(8), FileChange::Shortened);
}

/// Gives the file a new time of change, as Windows does when its writer closes it.
fn date_again(path: &Path) {
    let file = File::options().write(true).open(path).unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(5))
        .unwrap();
}

#[cfg(unix)]
fn touch(path: &Path) {
    let status = std::process::Command::new("touch").arg(path).status();
    assert!(status.unwrap().success());
}

/// Changes one byte that lies in no sample, and leaves the time of access before that of change.
fn edit(path: &Path) {
    let mut file = File::options().write(true).open(path).unwrap();
    file.set_times(fs::FileTimes::new().set_accessed(SystemTime::UNIX_EPOCH))
        .unwrap();
    io::Write::write_all(&mut file, &[0xff]).unwrap();
}

#[test]
fn a_file_whose_time_alone_changed_is_read_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let changes: Vec<fn(&Path)> = vec![
        date_again,
        #[cfg(unix)]
        touch,
    ];
    for change in changes {
        for (age, length) in [
            (1, 100),
            (3600, LENGTH),
            (30 * 86_400, 100),
            (30 * 86_400, LENGTH),
        ] {
            write_earlier(&path, &content(1)[..length], age);
            let ((source, model), mut in_window) = (watched(&path), WatchedFile::new(&path));
            let held = source.all().unwrap();
            change(&path);
            assert_eq!((model.check_files(), in_window.loss()), (Ok(()), None));
            assert_eq!(*source.all().unwrap(), *held);

            fs::write(&path, &content(2)[..length]).unwrap();
            assert_eq!(in_window.loss(), Some("was written again"));
            change(&path);
            assert_changed(source.all(), FileChange::Rewritten);
        }
    }
}

#[test]
fn one_changed_byte_of_a_short_file_is_noticed_whatever_its_times() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    write_earlier(&path, &content(1)[..60_000], 3600);
    let (source, _) = watched(&path);
    edit(&path);
    date_again(&path);
    assert_changed(source.head(8), FileChange::Rewritten);
}

#[test]
#[cfg(unix)]
fn a_write_that_the_samples_miss_is_noticed_and_not_forgotten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    write_earlier(&path, &content(1), 3600);
    let (source, _) = watched(&path);
    edit(&path);
    assert_changed(source.head(8), FileChange::Rewritten);
    touch(&path);
    assert_changed(source.head(8), FileChange::Rewritten);
}

#[test]
#[cfg(unix)]
fn a_file_that_was_never_read_may_be_touched_but_not_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let first_read_after = |change: fn(&Path)| {
        write_earlier(&path, &content(1), 3600);
        let source = Source::open(&path).unwrap();
        let mut in_window = WatchedFile::new(&path);
        change(&path);
        let loss = in_window.loss();
        let head = source.head(8);
        assert_eq!(loss.is_some(), head.is_err());
        head
    };
    assert_eq!(*first_read_after(touch).unwrap(), content(1)[..8]);
    assert_changed(first_read_after(edit), FileChange::Rewritten);
}

#[test]
fn a_file_may_grow_over_its_end_marker_and_into_its_padding() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    for (age, added) in [(1, 100), (3600, 100), (3600, LENGTH)] {
        let padded = |state: &[u8]| {
            let mut bytes = [&content(1), state, b"end!"].concat();
            bytes.resize(bytes.len().next_multiple_of(2048), 0);
            bytes
        };
        write_earlier(&path, &padded(&[]), age);
        let (source, model) = watched(&path);
        let mapped = source.all().unwrap();
        io::Write::write_all(
            &mut File::options().write(true).open(&path).unwrap(),
            &padded(&vec![7; added]),
        )
        .unwrap();
        assert_eq!(
            (&mapped[..LENGTH], model.check_files()),
            (&content(1)[..], Ok(()))
        );
        assert_eq!(*source.head(LENGTH as u64).unwrap(), content(1));
    }
}

#[test]
#[cfg(unix)]
fn a_change_under_a_map_is_an_error_of_its_model_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    // Only a cut to nothing loses whole pages, and so raises a signal.
    let cases = [
        (1, 0, FileChange::Shortened),
        (1, LENGTH - 9, FileChange::Shortened),
        (2, LENGTH, FileChange::Rewritten),
    ];
    for (salt, length, change) in cases.into_iter().chain([(1, 0, FileChange::Unreadable)]) {
        write_earlier(&path, &content(1), 60);
        let (modified, (source, model)) =
            (path.metadata().unwrap().modified().unwrap(), watched(&path));
        let mapped = source.bytes(3, LENGTH as u64 - 3).unwrap();
        fs::write(&path, &content(salt)[..length]).unwrap();
        assert_ne!(*mapped, content(1)[3..]);
        if change == FileChange::Unreadable {
            fs::write(&path, content(1)).unwrap();
            File::options()
                .write(true)
                .open(&path)
                .unwrap()
                .set_modified(modified)
                .unwrap();
        }
        assert_changed(model.check_files(), change);
        let (_, reopened) = watched(&path);
        drop(mapped);
        assert_changed(model.mesh(0), change);
        assert_eq!(reopened.check_files(), Ok(()));
    }
}

#[cfg(unix)]
#[test]
fn a_large_table_that_is_read_once_is_copied_and_gives_the_same_rows() {
    use fringeview_model::{ByteOrder, Column, Entities, Number, Slab};
    let (file, rows) = (
        tempfile::NamedTempFile::new().unwrap(),
        SMALLEST_IN_PIECES / 20,
    );
    // The file ends with the last number that is wanted, inside its row.
    let numbers: Vec<f32> = (0..5 + 7 * rows - 4).map(|number| number as f32).collect();
    fs::write(file.path(), bytemuck::cast_slice(&numbers)).unwrap();
    enable_memory_maps();
    let source = Source::open(file.path()).unwrap();
    let bytes = source.bytes(8, source.len() - 8).unwrap();
    let bytes = bytes.slice(12..bytes.len()).unwrap();
    let packed = Slab::packed(
        Entities::Run(0..rows),
        bytes,
        Number::F32,
        ByteOrder::NATIVE,
        7,
    );
    let (mut read, mut copies) = (vec![0.0; rows], 0);
    Slab {
        columns: vec![Column::At(2)],
        ..packed
    }
    .copy_runs(3..rows, &mut Default::default(), |piece, row, run| {
        copies += usize::from(row == 0);
        piece.read(0, 0, row, &mut read[run]);
    });
    // A run is 192 KiB of 28-byte rows, rounded up to 7,040 rows.
    assert_eq!(copies, (rows - 3).div_ceil(7040));
    assert!((3..rows).all(|row| read[row] == (7 + 7 * row) as f64));
}

#[cfg(unix)]
#[test]
fn a_deferred_table_gives_the_files_bytes_or_fails_the_model() {
    use fringeview_model::{ByteOrder, Entities, Number, Slab};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table");
    let numbers: Vec<f32> = (0..100_000).map(|number| number as f32).collect();
    write_earlier(&path, bytemuck::cast_slice(&numbers), 60);
    let (source, model) = watched(&path);
    let rows = numbers.len() - 2;
    let table = || {
        let bytes = deferred::bytes(&source, &File::open(&path).unwrap(), 8..source.len());
        Slab::packed(
            Entities::Run(0..rows),
            bytes.unwrap(),
            Number::F32,
            ByteOrder::NATIVE,
            1,
        )
    };
    let in_pieces = |table: &Slab| {
        let mut read = vec![0_f32; rows];
        table.copy_runs(0..rows, &mut Default::default(), |piece, row, run| {
            piece.read(0, 0, row, &mut read[run]);
        });
        read
    };
    let (copied, whole, late) = (table(), table(), table());
    assert_eq!(in_pieces(&copied), numbers[2..]);
    assert_eq!(
        whole.bytes[..],
        *bytemuck::cast_slice::<_, u8>(&numbers[2..])
    );
    assert_eq!(model.check_files(), Ok(()));

    File::options()
        .write(true)
        .open(&path)
        .unwrap()
        .set_len(5000)
        .unwrap();
    in_pieces(&late);
    assert_eq!(
        model.check_files().unwrap_err().kind(),
        ErrorKind::FileChanged
    );
}
