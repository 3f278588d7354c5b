//! Cuts, corrupts and permutes a fixture's files, and checks that the program survives.
//!
//! Each round starts from the intact file and makes one change, or three in every fourth round.
//! The changes follow from a fixed seed, so a failure repeats. The damaged run must open, or be
//! refused with the name of a file. A run that opens is read through and drawn, and now and then
//! exported. None of that may panic, hang or take much memory.
//!
//! `FRINGEVIEW_DAMAGE=N` runs N times as many rounds. `FRINGEVIEW_SEEDS=FOLDER` runs none, and
//! writes the fixtures there as seeds for the fuzz targets.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use fastrand::Rng;
use fringeview_model::{Model, Result};

use crate::exercise::{self, Tally};
use crate::{RunFiles, bundle, memory};

/// This is generous, since the fixtures have a few kilobytes.
const MOST_BYTES: usize = 64 << 20;
/// A round takes milliseconds, but a busy machine must not pass for a hang.
const TIMEOUT: Duration = Duration::from_secs(300);
const ROUNDS_BETWEEN_EXPORTS: usize = 8;

/// A fixture, and how to damage it.
///
/// The test program must have [`crate::CountingAllocator`] as its global allocator.
pub struct DamageTest<'a> {
    pub open: fn(&RunFiles) -> Result<Model>,
    /// The fuzz target that the fixture is a seed for.
    pub fuzz_target: &'a str,
    pub folder: &'a Path,
    /// The name of the file to open, then those of its companions.
    pub opened: &'a [&'a str],
    /// The names of the files to damage, one at a time.
    pub damaged: &'a [&'a str],
    /// Says how many times each of those files is damaged.
    pub rounds: usize,
}

impl DamageTest<'_> {
    #[track_caller]
    pub fn run(&self) {
        if let Some(seeds) = std::env::var_os("FRINGEVIEW_SEEDS") {
            self.write_seed(&Path::new(&seeds).join(self.fuzz_target));
            return;
        }
        assert!(
            memory::is_counted(),
            "the global allocator is not CountingAllocator"
        );
        let factor = std::env::var("FRINGEVIEW_DAMAGE").map_or(1, |factor| factor.parse().unwrap());
        // One thread does all the work, so that its count of bytes is the whole.
        let worker = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let intact = self.attempt(&worker, 0, "intact");
        assert!(intact.answers > 1, "{:?}", intact.complaints);
        let (mut answered, mut noticed) = (0, 0);
        for name in self.damaged {
            let path = self.folder.join(name);
            let whole = fs::read(&path).unwrap();
            let mut random = Rng::with_seed(whole.len() as u64);
            for round in 0..factor * self.rounds {
                let mut bytes = whole.clone();
                let mut description = format!("{name}, round {round}");
                let changes = if round % 4 == 3 { 3 } else { 1 };
                for _ in 0..changes {
                    description += &format!(", {}", change(&mut bytes, &mut random));
                }
                fs::write(&path, bytes).unwrap();
                let tally = self.attempt(&worker, round, &description);
                answered += usize::from(tally.answers > 1);
                noticed += usize::from(tally.complaints != intact.complaints);
            }
            fs::write(path, whole).unwrap();
        }
        // The rounds prove nothing if every run is refused, or if no change is ever seen.
        assert!(
            answered > 0 && noticed > 0,
            "{answered} damaged runs were read, and {noticed} noticed"
        );
    }

    /// Runs one round on `worker`, and fails if it hangs, panics or takes too much memory.
    fn attempt(&self, worker: &rayon::ThreadPool, round: usize, description: &str) -> Tally {
        let open = self.open;
        let files = RunFiles::in_folder(self.folder, self.opened);
        let folder = self.folder.to_owned();
        let (sender, receiver) = mpsc::channel();
        worker.spawn(move || {
            let work = || memory::peak_of(|| exercise_run(open(&files), &folder, round));
            let _ = sender.send(catch_unwind(AssertUnwindSafe(work)));
        });
        let Ok(outcome) = receiver.recv_timeout(TIMEOUT) else {
            panic!("{description}: it hangs");
        };
        let Ok((tally, peak)) = outcome else {
            panic!("{description}: it panics");
        };
        assert!(peak < MOST_BYTES, "{description}: it takes {peak} bytes");
        tally
    }

    fn write_seed(&self, seeds: &Path) {
        let mut others = names_below(self.folder, "");
        others.retain(|name| !self.opened.contains(&name.as_str()));
        others.sort();
        let names = self
            .opened
            .iter()
            .copied()
            .chain(others.iter().map(String::as_str));
        let mut files = Vec::new();
        for (index, name) in names.enumerate() {
            files.push(bundle::File {
                name: name.into(),
                content: fs::read(self.folder.join(name)).unwrap(),
                is_companion: (1..self.opened.len()).contains(&index),
            });
        }
        let bundle = bundle::pack(&files);
        let mut hasher = DefaultHasher::new();
        bundle.hash(&mut hasher);
        fs::create_dir_all(seeds).unwrap();
        fs::write(seeds.join(format!("fixture-{:x}", hasher.finish())), bundle).unwrap();
    }
}

fn exercise_run(opened: Result<Model>, folder: &Path, round: usize) -> Tally {
    let mut tally = Tally::default();
    let Some(model) = tally.note(opened).map(Arc::new) else {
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

/// Lists the files in a folder and in the folders inside it.
fn names_below(folder: &Path, prefix: &str) -> Vec<String> {
    let mut names = Vec::new();
    for entry in folder.read_dir().unwrap().flatten() {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            names.extend(names_below(&entry.path(), &format!("{name}/")));
        } else {
            names.push(name);
        }
    }
    names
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

/// Replaces the next number in a text, and keeps the columns where the new one fits.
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

/// Replaces a word of four or eight bytes, in either byte order.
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
    for (byte, new) in bytes[at / size * size..].iter_mut().zip(&word) {
        *byte = *new;
    }
    format!("word {word:02x?}")
}
