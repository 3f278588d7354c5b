//! Cuts, corrupts and permutes a fixture's files, by a fixed seed.
//!
//! `FRINGEVIEW_DAMAGE=N` runs N times as many rounds. `FRINGEVIEW_SEEDS=FOLDER` writes the fixtures there
//! for the fuzz targets, and runs none.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use fastrand::Rng;
use fringeview_formats as formats;
use fringeview_formats::Request;

use super::exercise::{self, Tally};
use super::{bundle, memory};

/// The fixtures have a few kilobytes.
const MOST_BYTES: usize = 64 << 20;
/// Tells a hang from a busy machine; a round takes milliseconds.
const PATIENCE: Duration = Duration::from_secs(300);
const ROUNDS_BETWEEN_EXPORTS: usize = 8;

/// Damages each of `victims` in `rounds` ways. The first of `opened`, with the others as its companions, must then
/// open or be refused by name, and nothing asked of it may panic, hang or take much memory.
/// `target` is the fuzz target that the fixture seeds.
#[track_caller]
pub fn survives_damage(
    target: &str,
    folder: &Path,
    opened: &[&str],
    victims: &[&str],
    rounds: usize,
) {
    if let Some(seeds) = std::env::var_os("FRINGEVIEW_SEEDS") {
        return write_seed(&Path::new(&seeds).join(target), folder, opened);
    }
    let rounds =
        rounds * std::env::var("FRINGEVIEW_DAMAGE").map_or(1, |factor| factor.parse().unwrap());
    let companions = opened[1..].iter().map(|name| folder.join(name)).collect();
    let request = Request {
        companions,
        ..Request::new(&folder.join(opened[0]))
    };
    // One thread does all the work, so that its count of bytes is the whole.
    let worker = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let attempt = |round: usize, damage: &str| {
        let (request, folder, (sender, outcome)) =
            (request.clone(), folder.to_owned(), mpsc::channel());
        worker.spawn(move || {
            let _ = sender.send(catch_unwind(AssertUnwindSafe(|| {
                memory::peak_of(|| run(&request, &folder, round))
            })));
        });
        let outcome = outcome
            .recv_timeout(PATIENCE)
            .unwrap_or_else(|_| panic!("{damage}: it hangs"));
        let (tally, peak) = outcome.unwrap_or_else(|_| panic!("{damage}: it panics"));
        assert!(peak < MOST_BYTES, "{damage}: it takes {peak} bytes");
        tally
    };
    let intact = attempt(0, "intact");
    assert!(intact.answers > 1, "{:?}", intact.complaints);
    let (mut answered, mut noticed) = (0, 0);
    for name in victims {
        let (path, whole) = (folder.join(name), std::fs::read(folder.join(name)).unwrap());
        let mut random = Rng::with_seed(whole.len() as u64);
        for round in 0..rounds {
            let mut bytes = whole.clone();
            let count = if round % 4 == 3 { 3 } else { 1 };
            let changes: Vec<String> = (0..count)
                .map(|_| change(&mut bytes, &mut random))
                .collect();
            std::fs::write(&path, bytes).unwrap();
            let tally = attempt(
                round,
                &format!("{name}, round {round}, {}", changes.join(", ")),
            );
            answered += usize::from(tally.answers > 1);
            noticed += usize::from(tally.complaints != intact.complaints);
        }
        std::fs::write(path, whole).unwrap();
    }
    assert!(
        answered > 0 && noticed > 0,
        "{answered} damaged runs were read, and {noticed} noticed"
    );
}

fn run(request: &Request, folder: &Path, round: usize) -> Tally {
    let mut tally = Tally::default();
    let Some(model) = tally.note(formats::open(request)).map(Arc::new) else {
        let refusal = &tally.complaints[0];
        assert!(
            refusal.contains(folder.to_str().unwrap()) || Path::new(refusal).has_root(),
            "no file: {refusal}"
        );
        return tally;
    };
    exercise::read_all(&model, &mut tally);
    drop(exercise::draw_any(&model, round));
    if round.is_multiple_of(ROUNDS_BETWEEN_EXPORTS) {
        drop(exercise::export(
            &model,
            tempfile::tempdir().unwrap().path(),
        ));
    }
    tally
}

/// Makes one change, and describes it.
fn change(bytes: &mut Vec<u8>, random: &mut Rng) -> String {
    // Padding is no target, and headers matter most.
    let Some(last) = bytes.iter().rposition(|&byte| byte != 0) else {
        return "nothing".into();
    };
    let reach = if random.u8(..4) == 0 {
        last.min(512)
    } else {
        last
    };
    let (at, is_text) = (random.usize(..=reach), !bytes.contains(&0));
    let pieces = |bytes: &[u8], random: &mut Rng| -> Vec<Vec<u8>> {
        match is_text {
            true => bytes
                .split_inclusive(|&byte| byte == b'\n')
                .map(Vec::from)
                .collect(),
            false => bytes
                .chunks(4 << random.usize(..5))
                .map(Vec::from)
                .collect(),
        }
    };
    let what = match random.u8(..10) {
        0 => {
            bytes.truncate(at);
            "cut".into()
        }
        1 => {
            bytes[at..].fill(0);
            "zeros".into()
        }
        2 => {
            bytes[at] = if random.bool() {
                random.u8(..)
            } else {
                random.choice(*b"019-*\n\xff\x7f").unwrap()
            };
            format!("byte {}", bytes[at])
        }
        3..=4 => {
            let mut pieces = pieces(bytes, random);
            let [one, other] =
                [(); 2].map(|()| random.usize(..=(pieces.len() - 1) * last / bytes.len()));
            match random.u8(..3) {
                0 => pieces.swap(one, other),
                1 => pieces.insert(one, pieces[other].clone()),
                _ => drop(pieces.remove(one)),
            }
            *bytes = pieces.concat();
            return format!("pieces {one} and {other} permuted");
        }
        _ if is_text => replace_number(bytes, at, random),
        _ => replace_word(bytes, at, random),
    };
    format!("{what} at byte {at}")
}

fn awkward_integer(random: &mut Rng) -> i64 {
    let (small, medium, any) = (
        random.i64(1..12),
        random.i64(-20_000..20_000),
        random.i64(..),
    );
    let edges = [
        0,
        -1,
        1 << 24,
        i32::MAX.into(),
        i32::MIN.into(),
        i64::MAX,
        i64::MIN,
    ];
    if random.bool() {
        random.choice(edges)
    } else {
        random.choice([small, small, medium, any])
    }
    .unwrap()
}

/// The next number in a text, keeping the columns where the new one fits.
fn replace_number(bytes: &mut Vec<u8>, at: usize, random: &mut Rng) -> String {
    let digit = bytes[at..]
        .iter()
        .position(u8::is_ascii_digit)
        .map_or(at, |ahead| at + ahead);
    let start = bytes[..digit]
        .iter()
        .rposition(|byte| !b" 0123456789.".contains(byte))
        .map_or(0, |at| at + 1);
    let start = start.max(digit.saturating_sub(9));
    let end = digit
        + bytes[digit..]
            .iter()
            .take_while(|byte| b"0123456789.eE+-".contains(byte))
            .count();
    let number = match random.u8(..4) {
        0 => random
            .choice(["nan", "inf", "-1e20", "1e308", "1e-320"])
            .unwrap()
            .into(),
        _ => awkward_integer(random).to_string(),
    };
    bytes.splice(
        start..end,
        format!(" {number:>0$}", (end - start).saturating_sub(1)).into_bytes(),
    );
    number
}

/// A word of four or eight bytes, in either byte order.
fn replace_word(bytes: &mut [u8], at: usize, random: &mut Rng) -> String {
    let size = if random.u8(..4) == 0 { 8 } else { 4 };
    let real = random
        .choice([f64::NAN, f64::INFINITY, 1e20, -3e38, f64::MAX])
        .unwrap();
    let value = match (random.u8(..5), size) {
        (0, 4) => (real as f32).to_bits().into(),
        (0, _) => real.to_bits() as i64,
        _ => awkward_integer(random),
    };
    let mut word = value.to_le_bytes()[..size].to_vec();
    if random.u8(..4) == 0 {
        word.reverse();
    }
    bytes[at / size * size..]
        .iter_mut()
        .zip(&word)
        .for_each(|(byte, new)| *byte = *new);
    format!("word {word:02x?}")
}

fn write_seed(seeds: &Path, folder: &Path, opened: &[&str]) {
    fn names(folder: &Path, prefix: &str) -> Vec<String> {
        let below = |entry: std::fs::DirEntry| {
            let name = format!("{prefix}{}", entry.file_name().display());
            if entry.path().is_dir() {
                names(&entry.path(), &format!("{name}/"))
            } else {
                vec![name]
            }
        };
        folder
            .read_dir()
            .unwrap()
            .flatten()
            .flat_map(below)
            .collect()
    }
    let mut names = names(folder, "");
    names.sort_by_key(|name| {
        (
            opened
                .iter()
                .position(|known| known == name)
                .unwrap_or(usize::MAX),
            name.clone(),
        )
    });
    let files: Vec<_> = names
        .iter()
        .map(|name| (name.clone(), std::fs::read(folder.join(name)).unwrap()))
        .collect();
    let (bundle, mut hasher) = (bundle::pack(&files, opened.len()), DefaultHasher::new());
    bundle.hash(&mut hasher);
    std::fs::create_dir_all(seeds).unwrap();
    std::fs::write(seeds.join(format!("fixture-{:x}", hasher.finish())), bundle).unwrap();
}

#[test]
fn a_seed_unpacks_to_its_files_and_nothing_lands_outside() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("a.case", "one\n"), ("b", ""), ("step 1/c", "\0three")]
        .map(|(name, text)| (name.into(), text.into()));
    let request = bundle::unpack(&bundle::pack(&files, 2), folder.path(), "plain").unwrap();
    assert_eq!(
        (request.path, request.companions),
        (folder.path().join("a.case"), vec![folder.path().join("b")])
    );
    assert!(
        files
            .iter()
            .all(|(name, content)| std::fs::read(folder.path().join(name)).unwrap() == *content)
    );
    let inner = folder.path().join("step 1");
    for name in ["../out", folder.path().join("out").to_str().unwrap()] {
        assert!(
            bundle::unpack(
                &bundle::pack(&[(name.into(), Vec::new())], 1),
                &inner,
                "plain"
            )
            .is_none()
        );
    }
}
