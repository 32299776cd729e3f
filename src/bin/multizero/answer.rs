//! One job on one point.

use std::time::Instant;

use multizero::formats::{Entry, Problem, draw_branches, write_problem};
use multizero::frontend::choices::{Choices, Work};
use multizero::frontend::deflation;
use multizero::frontend::points::{compute_small_table, refutes_candidate};
use multizero::frontend::text::classified::Facts;
use multizero::frontend::text::location::Location;
use multizero::frontend::text::point as text;
use multizero::frontend::text::roots::evidence;
use multizero::scalar;
use multizero::{
    Analyzer, Branches, Certificate, Claim, Deflation, Degree, Error, MilnorNumbers, Number,
    Result, Root, Site, Structure, Supports, System,
};

use crate::arguments::{Format, Job};

pub struct Task<'a> {
    pub job: &'a Job,
    pub system: &'a System,
    pub choices: Choices,
    /// Whether a report in words is wanted for each point, not just a line of the table.
    pub is_detailed: bool,
}

/// Where a job is done.
pub enum Start {
    Point(Vec<Number>),
    /// A singular point that a search has proved.
    Root(Box<Certificate>),
}

impl Start {
    fn point(&self) -> &[Number] {
        match self {
            Self::Point(point) => point,
            Self::Root(root) => root.point(),
        }
    }
}

/// The result for one point.
#[derive(Default)]
pub struct Answer {
    pub entry: Entry,
    pub text: String,
    /// The result in a few words, by which the table of many points sorts.
    pub summary: String,
    pub location: Location,
    /// Its line in a table of singular points.
    pub facts: Option<Facts>,
    pub picture: Option<String>,
    pub is_complete: bool,
    pub error: Option<Error>,
}

impl Answer {
    fn new(entry: Entry, summary: String, location: Location, text: String) -> Self {
        Self { entry, text, summary, location, is_complete: true, ..Self::default() }
    }

    fn failed(system: &System, error: Error) -> Self {
        let entry = Entry::from(&error);
        let summary = entry.status().replace('_', " ");
        Self {
            text: format!("{summary}: {error}\n{}", text::set_of_roots(system, &error)),
            entry,
            summary,
            error: Some(error),
            ..Self::default()
        }
    }
}

/// Runs a job, and notes how long it took.
fn timed<R>(seconds: &mut f64, job: impl FnOnce() -> R) -> R {
    let start = Instant::now();
    let outcome = job();
    *seconds = start.elapsed().as_secs_f64();
    outcome
}

struct AtPoint<'a> {
    task: &'a Task<'a>,
    start: &'a Start,
    seconds: &'a mut f64,
}

impl Work for AtPoint<'_> {
    type Output = Result<Answer>;

    fn run<T, B: Supports<T>>(self, analyzer: Analyzer<T, B>) -> Result<Answer> {
        self.task.run(analyzer, self.start, self.seconds)
    }
}

impl Task<'_> {
    pub fn answer(&self, start: &Start) -> Answer {
        let point = start.point();
        let (mut seconds, is_real) =
            (0.0, self.system.is_real() && point.iter().all(Number::is_real));
        let answer = self
            .choices
            .run(is_real, AtPoint { task: self, start, seconds: &mut seconds })
            .unwrap_or_else(|error| Answer::failed(self.system, error));
        let is_refuted =
            matches!(start, Start::Root(_)) && answer.error.as_ref().is_some_and(refutes_candidate);
        let is_complete = answer.is_complete || is_refuted;
        Answer { entry: answer.entry.with_seconds(seconds), is_complete, ..answer }
    }

    fn run<T, B: Supports<T>>(
        &self,
        analyzer: Analyzer<T, B>,
        start: &Start,
        seconds: &mut f64,
    ) -> Result<Answer> {
        let (system, point) = (self.system, start.point());
        match *self.job {
            Job::Certify { perturbed, isolate, claim, .. } => {
                let analyzer = analyzer.isolate(isolate).strongest_claim(claim.into());
                self.root(&timed(seconds, || analyzer.certify(system, point))?, perturbed)
            }
            Job::Structure(_) => {
                let find = || {
                    let structure = analyzer.structure(system, point)?;
                    // The table counts towards the job's time, and if it fails, the job fails.
                    compute_small_table(&analyzer, &structure).map(|()| structure)
                };
                self.structure(&timed(seconds, find)?)
            }
            Job::Deflate { early, perturbed, format, .. } => {
                let deflate = if early { Analyzer::deflate_early } else { Analyzer::deflate };
                self.deflation(
                    &timed(seconds, || deflate(&analyzer, system, point))?,
                    perturbed,
                    format,
                )
            }
            Job::Branches { ref svg, .. } => {
                let count = || match start {
                    Start::Point(point) => analyzer.branches(system, point),
                    Start::Root(root) => analyzer.branches_at_root(system, root),
                };
                self.branches(&timed(seconds, count)?, svg.is_some())
            }
            Job::Degree(_) => Ok(self.degree(&timed(seconds, || analyzer.degree(system, point))?)),
            Job::Milnor { .. } => {
                let count = || match start {
                    Start::Point(point) => analyzer.milnor(system, point),
                    Start::Root(root) => analyzer.milnor_at_root(system, root),
                };
                Ok(self.milnor(&timed(seconds, count)?))
            }
        }
    }

    fn words(&self, write: impl FnOnce() -> String) -> String {
        if self.is_detailed { write() } else { String::new() }
    }

    fn structure<T: scalar::Precision>(&self, structure: &Structure<T>) -> Result<Answer> {
        let entry = if self.job.input().common.json {
            Entry::from(structure).with_dual_basis(structure)
        } else {
            Entry::default()
        };
        let text = self.words(|| text::structure(structure));
        Ok(Answer::new(
            entry,
            format!("multiplicity {}", structure.multiplicity()),
            location_of_structure(structure),
            text,
        ))
    }

    fn root<T: scalar::Precision>(&self, root: &Root<T>, with_perturbed: bool) -> Result<Answer> {
        let (certificate, failure) = (root.certificate(), root.isolation_failure());
        let text = self.words(|| text::root(root));
        let answer = Answer::new(Entry::from(root), String::new(), Location::of(certificate), text);
        Ok(Self::with_proof(
            Answer { is_complete: failure.is_none(), ..answer },
            certificate,
            with_perturbed,
        ))
    }

    fn with_proof(answer: Answer, certificate: &Certificate, with_perturbed: bool) -> Answer {
        let Answer { mut entry, mut text, is_complete, .. } = answer;
        if with_perturbed {
            match certificate
                .perturbed_system()
                .and_then(|(system, point)| Problem::new(system, vec![point], None))
                .and_then(|problem| write_problem(&problem, Format::Native.into()))
            {
                Ok(file) => {
                    let title = perturbed_title(certificate);
                    (text, entry) = (format!("{text}\n# {title}\n{file}"), entry.with_system(file))
                }
                Err(error) => text += &format!("\nNo system is printed: {error}.\n"),
            }
        }
        let isolation = match (certificate.claim(), certificate.isolation()) {
            (Claim::Exact, Some(_)) => ", isolated",
            _ if is_complete => "",
            _ => ", count not proved",
        };
        let summary = format!(
            "multiplicity {}, {}{isolation}",
            certificate.multiplicity(),
            evidence(certificate)
        );
        Answer { entry, text, summary, ..answer }
    }

    fn deflation(
        &self,
        deflation: &Deflation,
        is_perturbed: bool,
        format: Format,
    ) -> Result<Answer> {
        let file = write_problem(&deflation::problem(deflation, is_perturbed)?, format.into())?;
        Ok(Answer::new(
            Entry::from(deflation).with_system(file.clone()),
            "deflated".into(),
            Location::near(deflation.point()),
            file,
        ))
    }

    fn degree(&self, degree: &Degree) -> Answer {
        let text = text::degree(self.system, degree, self.choices.digits);
        Answer::new(
            degree.into(),
            format!("degree {}", degree.degree),
            location_of_site(&degree.site),
            text,
        )
    }

    fn milnor(&self, numbers: &MilnorNumbers) -> Answer {
        let name = numbers.arnold_type.map_or(String::new(), |name| format!(", {name}"));
        let summary = format!("Milnor {}, Tjurina {}{name}", numbers.milnor, numbers.tjurina);
        let text = text::milnor(self.system, numbers, self.choices.digits);
        Answer {
            facts: Some(Facts::of(numbers)),
            ..Answer::new(numbers.into(), summary, location_of_site(&numbers.site), text)
        }
    }

    fn branches(&self, branches: &Branches, with_picture: bool) -> Result<Answer> {
        let (summary, text) = (
            format!("{} half-branches", branches.half_branches),
            text::branches(self.system, branches, self.choices.digits),
        );
        let picture = with_picture.then(|| draw_branches(self.system, branches)).transpose()?;
        Ok(Answer {
            picture,
            facts: Some(Facts::of(branches)),
            ..Answer::new(branches.into(), summary, location_of_site(&branches.site), text)
        })
    }
}

fn location_of_structure<T: scalar::Precision>(structure: &Structure<T>) -> Location {
    match structure.exact_point() {
        Some(point) => Location::within(point.iter().map(Number::bounds).collect()),
        None => Location::near(structure.reported_point()),
    }
}

fn location_of_site(site: &Site) -> Location {
    site.bounds().map_or_else(|| Location::near(site.point().to_vec()), Location::within)
}

fn perturbed_title(certificate: &Certificate) -> &'static str {
    let mut terms = certificate.system().equations().iter().flat_map(|f| f.terms());
    match (certificate.claim(), terms.all(|term| term.1.is_exact())) {
        (Claim::Nearby, _) if !certificate.system().is_polynomial() => {
            "This system has the root, for some value of each interval"
        }
        (_, true) => "The system that has this root",
        (Claim::Exact, false) => "Each system in these intervals has one root in the box",
        _ => "The system that has this root, for the middle of each interval coefficient",
    }
}
