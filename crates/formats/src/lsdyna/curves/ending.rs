//! Reads from the end of the solver's log how its run ended.

use std::path::{Path, PathBuf};

use fringeview_model::Ending;

use super::names::Job;
use crate::any_case::AnyCase;
use crate::source::Source;
use crate::text;

const LOGS: [&str; 3] = ["messag", "mes0000", "d3hsp"];
/// The table of timings after the verdict has a line for each contact and each process.
const TAIL_BYTES: u64 = 1 << 20;
const MOST_LINES_OF_CAUSE: usize = 4;

/// Reads the logs of the job that `file` is of. Where SMP and MPP runs have both left one, the
/// newer counts. The long `d3hsp` only stands in for them.
pub(super) fn beside(file: &Path) -> Option<Ending> {
    let (job, files) = (Job::of(file), AnyCase::default());
    let [smp, mpp, long] = LOGS.map(|log| files.beside(file, job.file_name(log)));
    let modified = |log: &PathBuf| log.metadata().and_then(|about| about.modified()).ok();
    let short = std::cmp::max_by_key(mpp, smp, modified);
    [short, long]
        .iter()
        .find_map(|log| read(&Source::open(log).ok().filter(|log| log.len() > 0)?))
}

pub(crate) fn read(log: &Source) -> Option<Ending> {
    // UTF-16 is told by its first bytes, so they go before a tail that starts at an even offset.
    let start = log.len().saturating_sub(TAIL_BYTES) & !1;
    let mut bytes = log.head(start.min(4)).ok()?.to_vec();
    bytes.extend_from_slice(&log.bytes(start, log.len() - start).ok()?);
    let tail = text::decode(&bytes);
    let lines: Vec<&str> = text::lines(&tail).map(str::trim).collect();
    let last = (0..lines.len()).rfind(|&line| verdict(lines[line]).is_some());
    // A restart may have gone on in the same log.
    let last = last.filter(|&last| !lines[last..].iter().any(|line| is_progress(line)));
    let is_normal = last.and_then(|last| verdict(lines[last]));
    Some(Ending {
        log: log.path().to_owned(),
        is_normal,
        cause: cause(&lines, is_normal),
    })
}

/// The solver spaces out the letters of its verdict.
fn verdict(line: &str) -> Option<bool> {
    let is_spaced = line.starts_with("N o r m a l") || line.starts_with("E r r o r");
    let letters = line
        .get(..line.len() * usize::from(is_spaced))?
        .replace(' ', "");
    let (how, _) = letters.split_once("termination")?;
    Some(how == "Normal")
}

fn is_progress(line: &str) -> bool {
    line.contains(" dt ") && (line.contains("write d3plot") || line.contains("flush i/o"))
}

/// Returns the last error with the lines that explain it, or else why the solver stopped.
fn cause(lines: &[&str], is_normal: Option<bool>) -> String {
    let starts_with = |start: &str| {
        lines.iter().rposition(|line| {
            let head = line.trim_start_matches(['*', ' ']).get(..start.len());
            line.starts_with("***") && head.is_some_and(|head| head.eq_ignore_ascii_case(start))
        })
    };
    let error = starts_with("error").filter(|_| is_normal != Some(true));
    let words: Vec<&str> = match (error, starts_with("termination")) {
        (Some(first), _) => lines[first..]
            .iter()
            .take(MOST_LINES_OF_CAUSE)
            .take_while(|line| !line.is_empty() && verdict(line).is_none())
            .flat_map(|line| line.split_whitespace())
            .collect(),
        (None, Some(line)) if is_normal.is_some() => lines[line].split_whitespace().collect(),
        _ => Vec::new(),
    };
    words.join(" ").trim_matches(['*', ' ']).to_owned()
}
