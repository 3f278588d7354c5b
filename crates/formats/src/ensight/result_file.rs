//! The result files (`.res`) of EnSight5, PLOT3D, FAST, Movie.BYU, Fluent Universal and measured
//! particles.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result, ValueType};

use super::dataset::{Dataset, Run, Variable};
use super::geometry::{self, Geometry, Grammar};
use super::layout::Layout;
use super::locate::Locator;
use super::stream::Place;
use super::timeline::{Series, fill_wildcards};
use super::values::{self, Content, Flow};
use crate::text;

pub(super) const FLUENT_ADVICE: &str = "Fluent Universal files are not read, as their layout is \
     not published; in Fluent use File > Export > Solution Data > EnSight Case Gold";

/// The numbers that a result file starts with, and its other lines with their numbers.
fn split(text: &str) -> (Vec<Vec<f64>>, Vec<(&str, usize)>) {
    let lines = text::lines(text).map(str::trim).zip(1..);
    let mut lines = lines
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
        .peekable();
    let mut numbers = Vec::new();
    while let Some(Ok(more)) = lines.peek().map(|(line, _)| text::numbers(line.as_bytes())) {
        numbers.push(more);
        lines.next();
    }
    (numbers, lines.collect())
}

fn whole(number: f64) -> Option<usize> {
    (number >= 0.0 && number.fract() == 0.0 && number < 1e9).then_some(number as usize)
}

/// Says what a Fluent result file lists, if the text is one.
pub(super) fn fluent_steps(text: &str) -> Option<String> {
    let (numbers, lines) = split(text);
    let ([count], [(name, _)]) = (&numbers.first()?[..], &lines[..]) else {
        return None;
    };
    let count = whole(*count).filter(|&count| count > 0 && !name.contains(char::is_whitespace))?;
    let given = numbers.concat().len() - 1;
    (given == count + 2 || given == 1 && count == 1)
        .then(|| format!("it lists {count} steps in {name}"))
}

pub(super) struct ResultFile {
    pub path: PathBuf,
    scalars: usize,
    /// This is 0 for still geometry, 1 for changing elements and 2 for changing coordinates.
    change: usize,
    steps: usize,
    /// This is `None` where the solution files give them.
    times: Option<Vec<f64>>,
    /// The first file number, and the step between them.
    numbering: [i64; 2],
    geometry: Option<String>,
    variables: Vec<(String, usize)>,
}

impl ResultFile {
    /// Returns `None` where the text does not start as a result file does.
    pub fn parse(path: &Path, text: &str) -> Option<Result<Self>> {
        const MOST_STEPS: usize = 1 << 20;
        let (numbers, mut lines) = split(text);
        let [first, second, rest @ ..] = &numbers[..] else {
            return None;
        };
        let (&[scalars, vectors, change], &[count]) = (&first[..], &second[..]) else {
            return None;
        };
        let (scalars, vectors, change) = (
            whole(scalars)?,
            whole(vectors)?,
            whole(change).filter(|&flag| flag <= 2)?,
        );
        let steps = whole(count.abs()).filter(|&steps| steps > 0)?;
        if lines.is_empty() && !(scalars + vectors == 0 && rest.len() <= steps + 1) {
            return None;
        }
        let fault = |cause: String| Some(Err(Error::damaged(path, cause)));
        if steps > MOST_STEPS {
            let cause = format!("a result file may have at most {MOST_STEPS} steps, not {steps}");
            return Some(Err(Error::unsupported(path, cause)));
        }
        let rest = rest.concat();
        let (times, numbering) = match rest.split_at_checked(if count > 0.0 { steps } else { 0 }) {
            Some((times, &[start, step])) => (times, [start as i64, step as i64]),
            Some((times, [])) if steps == 1 => (times, [0, 1]),
            _ => {
                return fault(format!(
                    "expected {steps} times, then the first file number and the step between them"
                ));
            }
        };
        if times.iter().any(|time| !time.is_finite()) {
            return fault("a time is not a finite number".into());
        }
        // The result file of particles always names their geometry.
        let names_geometry =
            !lines.is_empty() && (change > 0 || lines.len() == scalars + vectors + 1);
        let geometry = names_geometry.then(|| lines.remove(0).0.to_owned());
        if lines.len() != scalars + vectors {
            return fault(format!(
                "it declares {} variables but lists {}",
                scalars + vectors,
                lines.len()
            ));
        }
        let (times, variables) = (
            (count > 0.0).then(|| times.into()),
            lines
                .into_iter()
                .map(|(line, at)| (line.into(), at))
                .collect(),
        );
        Some(Ok(Self {
            path: path.to_owned(),
            scalars,
            change,
            steps,
            times,
            numbering,
            geometry,
            variables,
        }))
    }

    fn paths(&self, locator: &Locator, name: &str) -> Vec<PathBuf> {
        let [start, increment] = self.numbering;
        let steps = if name.contains('*') {
            self.steps as i64
        } else {
            1
        };
        (0..steps)
            .map(|step| {
                locator.locate(&fill_wildcards(
                    name,
                    start.saturating_add(step.saturating_mul(increment)),
                ))
            })
            .collect()
    }

    /// The first geometry that it names and that can be read; `None` where it names none.
    pub fn own_geometry(&self) -> Option<Result<Geometry>> {
        let paths = self.paths(&Locator::beside(&self.path), self.geometry.as_ref()?);
        let read = |path: &PathBuf| geometry::read(&Place::whole(path));
        Some(read(&paths[0]).or_else(|error| {
            paths[1..]
                .iter()
                .find_map(|path| read(path).ok())
                .ok_or(error)
        }))
    }

    pub fn describe(&self, geometry: Geometry) -> Result<Run> {
        let locator = Locator::beside(&self.path);
        let mut run = Run {
            files: vec![self.path.clone()],
            ..Run::default()
        };
        run.format = (geometry.grammar == Grammar::EnSight6).then_some("ensight5");
        let is_flow = matches!(geometry.grammar, Grammar::Plot3d | Grammar::Fast);
        let mut entries = Vec::new();
        for ((line, number), place) in self.variables.iter().zip(0..) {
            match Entry::parse(line, if place < self.scalars { 1 } else { 3 }, is_flow) {
                Ok(entry) => entries.push(entry),
                Err(cause) => {
                    run.leave_out("a variable", Error::at_line(&self.path, *number, cause))
                }
            }
        }
        let solution = entries.iter().find(|entry| {
            matches!(
                entry.content,
                Content::Flow(Flow::Stored {
                    in_solution: true,
                    ..
                })
            )
        });
        let solution = solution.map(|entry| entry.file);
        let times = match (&self.times, solution) {
            (Some(times), _) => times.clone(),
            (None, Some(name)) => self.solution_times(&locator, name, &geometry)?,
            (None, None) => {
                return Err(Error::damaged(
                    &self.path,
                    "it leaves the times to a solution file, but names none",
                ));
            }
        };
        let series = |name: &str| match name.contains('*') {
            true => Series::of_files(self.paths(&locator, name), &times),
            false => Series::still(locator.locate(name)),
        };
        let mut variables: Vec<Variable> = entries
            .into_iter()
            .map(|entry| {
                Variable::on_nodes(
                    entry.name,
                    entry.value_type,
                    entry.content,
                    series(entry.file),
                )
            })
            .collect();
        for derived in solution
            .into_iter()
            .flat_map(|name| Flow::derived(&series(name)))
        {
            let is_taken = variables
                .iter()
                .any(|listed| listed.name.eq_ignore_ascii_case(&derived.name));
            if !is_taken {
                variables.push(derived);
            }
        }
        run.datasets.push(Dataset {
            geometry: self
                .geometry
                .as_deref()
                .map_or_else(|| Series::still(&geometry.path), series),
            elements_in_step: (self.change == 2 && geometry.grammar == Grammar::EnSight6)
                .then_some(0),
            first_step: Some(geometry),
            variables,
            ..Dataset::default()
        });
        run.still_times = times;
        Ok(run)
    }

    fn solution_times(
        &self,
        locator: &Locator,
        name: &str,
        geometry: &Geometry,
    ) -> Result<Vec<f64>> {
        let grids = self
            .geometry
            .as_ref()
            .filter(|_| self.change == 1)
            .map(|name| self.paths(locator, name));
        let time = |(step, path): (usize, PathBuf)| {
            let own = grids
                .as_ref()
                .and_then(|grids| grids.get(step))
                .map(|grid| geometry::read(&Place::whole(grid)));
            let layout = Layout::of(own.transpose()?.as_ref().unwrap_or(geometry));
            Ok(values::read_flow_file(&Place::whole(path), &layout, Some(true))?.time)
        };
        let times: Vec<f64> = self
            .paths(locator, name)
            .into_iter()
            .enumerate()
            .map(time)
            .collect::<Result<_>>()?;
        if times.len() != self.steps {
            return Err(Error::damaged(
                &self.path,
                format!(
                    "{name} cannot give {} times: it has no wildcards",
                    self.steps
                ),
            ));
        }
        Ok(times)
    }
}

/// The line that declares one variable.
struct Entry<'a> {
    file: &'a str,
    name: String,
    value_type: ValueType,
    content: Content,
}

impl<'a> Entry<'a> {
    fn parse(line: &'a str, width: usize, is_flow: bool) -> Result<Self, String> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (file, mut name, mut content) = (words[0], &words[1..], Content::Real);
        if is_flow {
            let stored = || {
                let in_solution = ["f", "s"].iter().position(|kind| {
                    name.first()
                        .is_some_and(|word| word.eq_ignore_ascii_case(kind))
                })? == 1;
                let arrays = name
                    .get(1..=width)?
                    .iter()
                    .map(|word| word.parse().ok())
                    .collect::<Option<_>>()?;
                Some(Flow::Stored {
                    in_solution,
                    arrays,
                })
            };
            content = Content::Flow(stored().ok_or(format!(
                "expected S or F and {width} numbers after the file"
            ))?);
            name = &name[1 + width..];
        }
        let name = if name.is_empty() {
            file.replace('*', "")
        } else {
            name.join(" ")
        };
        Ok(Self {
            file,
            name,
            value_type: if width == 1 {
                ValueType::Scalar
            } else {
                ValueType::Vector
            },
            content,
        })
    }
}
