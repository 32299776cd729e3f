//! The command line.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};
use multizero::Limits;
use multizero::frontend::choices::{self, Choices, limit_named};

const EXAMPLES: &str = "\
Examples:
  echo 'x^2 + y^2 = 1; y = x^2 - 1' | multizero solve -    every complex root
  multizero solve system.poly --box='[-3, 3], [0, inf]'    every real root in a box
  echo 'x^3 - x + k' | multizero bifurcations - --set 'k=[-1, 1]'    every fold
  multizero sweep model.poly --set 'k=[0, 2]' --svg diagram.svg
  echo 'x^4 - 2*x^2 + y^2' | multizero critical -          minima, maxima and saddles
  multizero certify system.poly                    multiplicity, refined root and proof
  echo 'x^2 - y; y^2' | multizero structure - --point='0.001, 0'
  multizero certify input --points finite_solutions     a solver's list of points
  multizero certify system.poly --isolate --json -o proof.json
  multizero verify proof.json
  multizero branches curve.poly --svg curve.svg

A system file:
  variables: x, y
  x - y + x^2;
  x - y + y^2;
  point: 0.001, -0.002
  box: [-3, 3], [-3, 3]

Exit status: 0 if every point has its answer or a list is complete, 1 if not or if a proof
fails, 2 for a wrong call or an unreadable file.";

/// Finds, refines and proves singular roots of polynomial and analytic systems.
#[derive(Parser)]
#[command(name = "multizero", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find every complex root, or every real one in a box, and prove that none is missing
    Solve(Solve),
    /// Solve at equally spaced values of one or two parameters
    ///
    /// The limits apply to each sample. Ctrl-C ends the sweep, and keeps the samples that are done.
    Sweep(Sweep),
    /// Find every fold and branch point as one parameter varies, or every cusp as two do
    ///
    /// These are the points at which a root is multiple. A Hopf point is no multiple root, and is not found.
    Bifurcations(InRegion),
    /// Find every real critical point of one expression, and tell minima, maxima and saddles apart
    Critical(InRegion),
    #[command(flatten)]
    Analyse(Job),
    /// Prove again what a report that was saved with `--json` claims
    Verify {
        /// The report, or - for standard input
        report: PathBuf,
        #[command(flatten)]
        common: Common,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub region: Region,
    /// With no box, list only the real roots
    #[arg(long)]
    pub real: bool,
    /// Draw both curves and their roots, in two variables
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub region: Region,
    /// With no box, list only the real roots
    #[arg(long)]
    pub real: bool,
    /// The values of each range, with both ends [default: 101 for one range, 41 for two]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    pub steps: Option<u32>,
    /// Print CSV, with a line for each root
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Draw the bifurcation diagram or, for two ranges, the regions by their number of roots
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// The variable that the diagram shows [default: the first]
    #[arg(long, value_name = "NAME", requires = "svg")]
    pub plot: Option<String>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct InRegion {
    #[command(flatten)]
    pub region: Region,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Subcommand)]
pub enum Job {
    /// Find the structure, refine the root and prove it
    Certify {
        #[command(flatten)]
        at: AtPoints,
        /// Insist on the count of the input's roots in a polydisc, under `exact` too
        #[arg(long)]
        isolate: bool,
        /// The strongest claim to try for
        #[arg(long, value_enum, default_value_t = Claim::Exact)]
        claim: Claim,
        /// Also print the nearby system that has the multiple root
        #[arg(long)]
        perturbed: bool,
    },
    /// Print multiplicity, Hilbert function, primal and dual bases
    Structure(AtPoints),
    /// Print a square system that has the root as a simple one
    Deflate {
        #[command(flatten)]
        at: AtPoints,
        /// The system in (x, ε) of Deflation Theorem 2, not the n×n one
        #[arg(long)]
        perturbed: bool,
        /// Stop at the first order that gives full rank; the point is not refined
        #[arg(long)]
        early: bool,
        /// The format to write
        #[arg(long, value_enum, default_value_t = Format::Native)]
        format: Format,
    },
    /// Print the topological degree of a real square system
    Degree(AtPoints),
    /// Count the real half-branches of a curve, at a point or at each real singular point
    Branches {
        #[command(flatten)]
        at: AtPoints,
        #[command(flatten)]
        region: Region,
        /// Draw a plane curve around the point
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// Print the Milnor and Tjurina numbers and the type of a hypersurface, at a point or at each singular point
    Milnor {
        #[command(flatten)]
        at: AtPoints,
        #[command(flatten)]
        region: Region,
    },
}

impl Job {
    pub fn at(&self) -> &AtPoints {
        match self {
            Self::Certify { at, .. }
            | Self::Deflate { at, .. }
            | Self::Branches { at, .. }
            | Self::Milnor { at, .. }
            | Self::Structure(at)
            | Self::Degree(at) => at,
        }
    }

    pub fn input(&self) -> &Input {
        &self.at().input
    }

    pub fn svg(&self) -> Option<&Path> {
        if let Self::Branches { svg, .. } = self { svg.as_deref() } else { None }
    }

    pub fn writes_system_file(&self) -> bool {
        matches!(self, Self::Deflate { .. }) && !self.input().common.json
    }

    /// For the jobs that can find their points in a box.
    pub fn region(&self) -> Option<&Region> {
        match self {
            Self::Branches { region, .. } | Self::Milnor { region, .. } => Some(region),
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct AtPoints {
    /// A point such as "0.5, 1 - 2*i", in place of the file's; may repeat
    #[arg(long, allow_hyphen_values = true)]
    pub point: Vec<String>,
    /// A file of points (a solver's output, CSV, JSON or a pasted list), in place of the file's
    #[arg(long, value_name = "FILE")]
    pub points: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct Region {
    /// A box to search, such as "[-1, 1], [0, inf]", "[-5, 5]" for all or "x=[0, 1], y=[0, 2]", in place of the file's
    #[arg(long = "box", value_name = "BOX", allow_hyphen_values = true)]
    pub sides: Option<String>,
}

#[derive(Args)]
pub struct Input {
    /// A system file of this program, PHCpack, Bertini or msolve, or pasted equations; - for standard input
    pub file: PathBuf,
    /// Give a parameter a value, or for `sweep` and `bifurcations` a range, such as k=2 or "k=[0, 1]"; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// A bound on the error of the point and of each coefficient; a list of roots then holds for every system within it
    #[arg(long, allow_hyphen_values = true, value_name = "T")]
    pub tolerance: Option<f64>,
    /// The arithmetic; auto takes f64 first, and more where that cannot decide
    #[arg(long, value_enum, default_value_t = Precision::Auto)]
    pub precision: Precision,
    /// Refine, print and enclose the root to this many significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub digits: Option<u32>,
    /// Tell on standard error each candidate that is tried, and why it is rejected
    #[arg(short, long)]
    pub verbose: bool,
    /// The linear algebra for f64 and dd
    #[arg(long, value_enum, default_value_t = Backend::Faer)]
    pub backend: Backend,
    /// How the dual space is computed
    #[arg(long, value_enum, default_value_t = Method::Pair)]
    pub method: Method,
    /// Send every root through the paper's integration, to compare backends
    #[arg(long)]
    pub no_shortcuts: bool,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub common: Common,
}

impl Input {
    pub fn digits(&self) -> Option<usize> {
        self.digits.map(|digits| digits as usize)
    }

    pub fn choices(&self, tolerance_of_file: Option<f64>, limits: &Limits) -> Choices {
        Choices {
            precision: self.precision.into(),
            backend: self.backend.into(),
            tolerance: self.tolerance.or(tolerance_of_file),
            digits: self.digits(),
            method: self.method.into(),
            takes_shortcuts: !self.no_shortcuts,
            // The lines of `--verbose` would mix.
            threads: if self.verbose { Some(1) } else { self.threads.map(usize::from) },
            limits: limits.clone(),
        }
    }
}

#[derive(Args)]
pub struct Common {
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
    /// Write to this file, whole or not at all, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Change a limit: file-bytes, nesting, degree, terms, digits, multiplicity, memory-bytes,
    /// roots, paths, samples, seconds or proof-seconds; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    limit: Vec<String>,
}

impl Common {
    pub fn limits(&self) -> Result<Limits, String> {
        let mut limits = Limits::default();
        for setting in &self.limit {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            let limit = limit_named(&mut limits, name).ok_or_else(|| {
                format!("--limit: there is no limit called `{name}`; --help lists them")
            })?;
            let count = value.parse().ok().or_else(|| {
                value
                    .parse::<f64>()
                    .ok()
                    .filter(|x| x.fract() == 0.0 && *x > 0.0)
                    .map(|x| x as usize)
            });
            *limit = count.filter(|&count| count > 0).ok_or_else(|| {
                format!("--limit: `{setting}` needs a positive whole number, as in {name}=1000")
            })?;
        }
        Ok(limits)
    }
}

/// Declares a choice on the command line for an enum of the library.
macro_rules! choice {
    ($name:ident => $library:ty: $($variant:ident),*) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name {
            $($variant),*
        }

        impl From<$name> for $library {
            fn from(choice: $name) -> Self {
                match choice {
                    $($name::$variant => Self::$variant),*
                }
            }
        }
    };
}

choice!(Precision => choices::Precision: Auto, F64, Dd, Rational);
choice!(Backend => choices::Backend: Faer, Nalgebra);
choice!(Method => multizero::Method: Pair, Integration, Macaulay);
choice!(Claim => multizero::Claim: Deflated, Nearby, Exact);
choice!(Format => multizero::formats::Format: Native, Phcpack, Bertini);
