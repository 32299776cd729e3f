//! The results of `degree`, `branches` and `milnor` at one point.

use std::sync::Arc;

use pyo3::prelude::*;

use super::numbers::{Array, Coordinates};
use super::views::Views;
use crate::formats::{Entry, Report, draw_branches};
use crate::frontend::text::point as text;
use crate::{Branches, Degree, MilnorNumbers, Site, System};

#[derive(IntoPyObject)]
pub struct SiteFacts {
    point: Array,
    proved: bool,
    numbers: Numbers,
    _coordinates: Coordinates,
    _views: Views,
}

#[derive(IntoPyObject)]
enum Numbers {
    Degree { degree: i64, multiplicity: usize },
    Branches { half_branches: usize },
    Milnor { milnor: usize, tjurina: usize, arnold_type: Option<String> },
}

/// What is computed at a point.
pub trait Geometric: Clone + Send + Sync + 'static {
    fn facts(self, system: &System, digits: Option<usize>) -> SiteFacts;
}

impl SiteFacts {
    fn new<G: Send + Sync + 'static>(
        (found, site): (&Arc<G>, &Site),
        numbers: Numbers,
        in_words: fn(&System, &G, Option<usize>) -> String,
        system: &System,
        digits: Option<usize>,
    ) -> Self
    where
        for<'a> Entry: From<&'a G>,
    {
        let (for_text, for_report) = (system.clone(), system.clone());
        let table = move |found: &G| in_words(&for_text, found, digits).into();
        let report = move |found: &G| Report::new(&for_report, [found.into()]);
        Self {
            point: Array::of_point(site.point()),
            proved: site.is_proved(),
            numbers,
            _coordinates: Coordinates {
                names: system.variables().to_vec(),
                reported: site.point().to_vec(),
                exact: site.bounds().as_deref().and_then(Coordinates::only_point),
                digits,
            },
            _views: Views::new(found, table, report),
        }
    }
}

impl Geometric for Degree {
    fn facts(self, system: &System, digits: Option<usize>) -> SiteFacts {
        let multiplicity = self.positive + self.negative;
        let (numbers, found) =
            (Numbers::Degree { degree: self.degree, multiplicity }, Arc::new(self));
        SiteFacts::new((&found, &found.site), numbers, text::degree, system, digits)
    }
}

impl Geometric for Branches {
    fn facts(self, curve: &System, digits: Option<usize>) -> SiteFacts {
        let (numbers, found) =
            (Numbers::Branches { half_branches: self.half_branches }, Arc::new(self));
        let facts = SiteFacts::new((&found, &found.site), numbers, text::branches, curve, digits);
        let curve = curve.clone();
        SiteFacts {
            _views: facts._views.with_picture(move |_| draw_branches(&curve, &found)),
            ..facts
        }
    }
}

impl Geometric for MilnorNumbers {
    fn facts(self, system: &System, digits: Option<usize>) -> SiteFacts {
        let arnold_type = self.arnold_type.map(|name| name.to_string());
        let numbers = Numbers::Milnor { milnor: self.milnor, tjurina: self.tjurina, arnold_type };
        let found = Arc::new(self);
        SiteFacts::new((&found, &found.site), numbers, text::milnor, system, digits)
    }
}
