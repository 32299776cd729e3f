//! Results through serde. Each is written as its [`Entry`], with the keys that it takes to read it
//! back. Nothing that is read counts as proved until it is proved again.
//!
//! All of it is inlined, so that a program that stores nothing does not compile it.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::entry::{SavedCertificate, SavedIsolation, parts};
use super::{Entry, saved};
use crate::deflate::Deflation;
use crate::geometry::{ArnoldType, Branches, Degree, MilnorNumbers, Site};
use crate::kernel::{Certificate, Isolation, Witness, stated_deflation, stated_table};
use crate::local::{ExactRoot, LocalRing, Plan, Structure, StructureRoute};
use crate::prove::Root;
use crate::runtime::{Control, Limits};
use crate::scalar::{Number, Precision, convert, exact_values};
use crate::system::{System, Units};
use crate::{Error, Result};

/// An entry that stands alone.
#[derive(Serialize, Deserialize)]
struct Stored<State> {
    #[serde(flatten)]
    entry: Entry,
    #[serde(flatten)]
    system: System,
    state: State,
}

/// What a [`Structure`] holds beyond its entry.
#[derive(Serialize, Deserialize)]
struct StructureState {
    ring: Witness<Number>,
    negligible: f64,
    accuracy: f64,
    steps: Vec<f64>,
    exact_point: Option<Vec<Number>>,
    long_point: Option<Vec<Number>>,
    bits: usize,
    digits: Option<usize>,
    wanted_digits: Option<usize>,
    units: [Vec<i32>; 2],
}

/// What a [`Deflation`] holds beyond its entry.
#[derive(Serialize, Deserialize)]
struct DeflationState {
    dual: Witness<Number>,
    digits: Option<usize>,
}

/// A certificate's own keys, and those of an entry that its proof is compared with.
#[derive(Serialize, Deserialize)]
struct StoredCertificate {
    #[serde(flatten)]
    certificate: SavedCertificate,
    #[serde(flatten)]
    system: System,
    multiplicity: usize,
    hilbert: Vec<usize>,
    point: Vec<[String; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    isolation: Option<SavedIsolation>,
}

#[inline]
fn misfit(what: &str) -> Error {
    Error::Invalid(format!("the stored {what} is missing or does not fit"))
}

fn store_structure<T: Precision>(
    structure: &Structure<T>,
    entry: &dyn Fn() -> Entry,
) -> Result<Stored<StructureState>> {
    // The entry must be made after the multiplication table is computed.
    let (structure, entry) = (structure.whole()?, entry());
    let table = structure.ring.table.try_map(&|_, _, value| value.to_number());
    let table = table.ok_or_else(|| Error::Invalid("the dual basis is not finite".into()))?;
    let state = StructureState {
        ring: Witness::ring(exact_values(structure.point())?, &table),
        negligible: structure.ring.negligible,
        accuracy: structure.accuracy,
        steps: structure.steps.clone(),
        exact_point: structure.exact_point.clone(),
        long_point: structure.long_point.clone(),
        bits: structure.bits,
        digits: structure.digits,
        wanted_digits: structure.wanted_digits,
        units: [structure.units.variables.clone(), structure.units.equations.clone()],
    };
    Ok(Stored { entry, system: structure.system.clone(), state })
}

fn read_structure<T: Precision>(stored: Stored<StructureState>) -> Result<Structure<T>> {
    let (Stored { entry, system, state }, limits) = (stored, Limits::default());
    let Witness::Ring { point, basis, border } = &state.ring else { return Err(misfit("ring")) };
    let ([variables, equations], n) = (state.units, system.variables().len());
    let points = [Some(point), state.exact_point.as_ref(), state.long_point.as_ref()];
    let is_whole = points.into_iter().flatten().all(|point| point.len() == n)
        && [variables.len(), equations.len()] == [n, system.equation_count()]
        && state.accuracy >= 0.0
        && state.digits.max(state.wanted_digits) <= Some(limits.digits);
    if !is_whole {
        return Err(misfit("point"));
    }
    let table = Control::run(&limits, None, |control| stated_table(n, basis, border, control))?;
    if entry.hilbert != Some(table.staircase.hilbert()) {
        return Err(misfit("Hilbert function"));
    }
    Ok(Structure {
        system,
        ring: LocalRing { table, center: convert(point)?, negligible: state.negligible },
        precision: precision_of(&entry, T::NAME),
        route: entry.route.unwrap_or(StructureRoute::Unknown),
        orders: entry.orders,
        steps: state.steps,
        accuracy: state.accuracy,
        exact_point: state.exact_point,
        long_point: state.long_point,
        bits: state.bits,
        digits: state.digits,
        wanted_digits: state.wanted_digits,
        units: Units { variables, equations },
        // The remaining fields matter only during the search.
        is_loose: false,
        rational_search_failed: false,
        lost_bits: 0,
        plan: Plan::default(),
        deferred: None,
    })
}

/// The entry's precision if it is one of this crate's, and else the other name.
#[inline]
fn precision_of(entry: &Entry, other: &'static str) -> &'static str {
    let mut names = ["f32", "f64", "dd", "float", "rational"].into_iter();
    names.find(|&name| entry.precision.as_deref() == Some(name)).unwrap_or(other)
}

fn read_root<T: Precision>(stored: Stored<StructureState>) -> Result<Root<T>> {
    let entry = stored.entry.clone();
    let certificate = proved_again(&entry, &stored.system)?;
    let (mut structure, sides) = (read_structure::<T>(stored)?, certificate.sides());
    // The proof covers only its box, so the structure's point must lie inside.
    if let Some(point) = &structure.exact_point {
        let is_root =
            |control: &Control| Ok(ExactRoot::new(&structure.system, point, control)?.is_some());
        if !holds(&sides, point) || !Control::run(&Limits::default(), None, is_root)? {
            return Err(misfit("point"));
        }
    } else if !holds(&sides, &structure.exact_coordinates()?) {
        structure.long_point = Some(point_of(&entry)?);
    }
    if !holds(&sides, &exact_values(structure.point())?) {
        structure.ring.center = convert(&structure.exact_coordinates()?)?;
    }
    if !holds(&sides, &structure.reported_point()) {
        return Err(misfit("count of digits"));
    }
    let reason = |message: String| Some(message.strip_prefix(super::entry::NO_ISOLATION)?.into());
    Ok(Root { structure, certificate, isolation_failure: entry.message.and_then(reason) })
}

#[inline]
fn holds(sides: &[Number], point: &[Number]) -> bool {
    sides.iter().zip(point).all(|(side, x)| side.contains(x))
}

#[inline]
fn proved_again(entry: &Entry, system: &System) -> Result<Certificate> {
    saved::verify_entry(entry, system, &Limits::default())?.ok_or_else(|| misfit("certificate"))
}

#[inline]
fn store_certificate(certificate: &Certificate) -> Result<StoredCertificate> {
    Ok(StoredCertificate {
        certificate: certificate.into(),
        system: certificate.system().clone(),
        multiplicity: certificate.multiplicity(),
        hilbert: certificate.hilbert(),
        point: parts(certificate.point()),
        isolation: certificate.isolation().map(Into::into),
    })
}

#[inline]
fn read_certificate(stored: StoredCertificate) -> Result<Certificate> {
    let entry = Entry {
        status: "ok".into(),
        multiplicity: Some(stored.multiplicity),
        hilbert: Some(stored.hilbert),
        point: stored.point,
        isolation: stored.isolation,
        certificate: Some(stored.certificate),
        ..Entry::default()
    };
    proved_again(&entry, &stored.system)
}

#[inline]
fn store_deflation(deflation: &Deflation) -> Result<Stored<DeflationState>> {
    let system = deflation.system.clone();
    let dual = Witness::rump(&system, deflation, &[])?;
    Ok(Stored {
        entry: deflation.into(),
        system,
        state: DeflationState { dual, digits: deflation.digits },
    })
}

#[inline]
fn read_deflation(Stored { entry, system, state }: Stored<DeflationState>) -> Result<Deflation> {
    let (limits, n) = (Limits::default(), system.variables().len());
    match &state.dual {
        Witness::Rump { point, basis, dual, rows, .. }
            if point.len() == n && state.digits <= Some(limits.digits) =>
        {
            let stated =
                |control: &Control| stated_deflation(&system, point, basis, dual, rows, control);
            Ok(Deflation {
                digits: state.digits,
                precision: precision_of(&entry, OTHER_PRECISION),
                is_partial: entry.hilbert.is_none(),
                ..Control::run(&limits, None, stated)?
            })
        }
        _ => Err(misfit("dual basis")),
    }
}

/// The name of a user's scalar cannot be read back, since it must be `'static`.
const OTHER_PRECISION: &str = "other";

#[inline]
fn point_of(entry: &Entry) -> Result<Vec<Number>> {
    let coordinate = |[re, im]: &[String; 2]| Ok(Number::complex(re.parse()?, im.parse()?));
    entry.point.iter().map(coordinate).collect()
}

#[inline]
fn read_site(entry: &Entry) -> Result<Site> {
    let precision = precision_of(entry, OTHER_PRECISION);
    Ok(Site { point: point_of(entry)?, precision, digits: None, enclosure: None })
}

#[inline]
fn read_degree(entry: Entry) -> Result<Degree> {
    let (degree, size) = entry.degree.zip(entry.multiplicity).ok_or_else(|| misfit("degree"))?;
    let twice_negative = i128::try_from(size).unwrap_or(-1) - i128::from(degree);
    let negative = usize::try_from(twice_negative / 2).ok();
    let negative = negative.filter(|&count| count <= size && twice_negative % 2 == 0);
    let negative = negative.ok_or_else(|| misfit("degree"))?;
    Ok(Degree { degree, positive: size - negative, negative, site: read_site(&entry)? })
}

#[inline]
fn read_branches(entry: Entry) -> Result<Branches> {
    let half_branches = entry.branches.ok_or_else(|| misfit("count of branches"))?;
    Ok(Branches { half_branches, site: read_site(&entry)?, limits: Limits::default() })
}

#[inline]
fn read_milnor(entry: Entry) -> Result<MilnorNumbers> {
    let (milnor, tjurina) =
        entry.milnor.zip(entry.tjurina).ok_or_else(|| misfit("Milnor number"))?;
    let named = |text: &String| {
        let names = [ArnoldType::A, ArnoldType::D, ArnoldType::E].map(|series| series(milnor));
        names.into_iter().find(|name| name.to_string() == *text).ok_or_else(|| misfit("type"))
    };
    let arnold_type = entry.arnold_type.as_ref().map(named).transpose()?;
    Ok(MilnorNumbers { milnor, tjurina, arnold_type, site: read_site(&entry)? })
}

#[inline]
fn read_error(entry: Entry) -> Result<Error> {
    let point = Some(point_of(&entry)?).filter(|point| !point.is_empty());
    let message = entry.message.ok_or_else(|| misfit("message"))?;
    Ok(match entry.status.as_str() {
        "not_a_root" => Error::NotARoot(message),
        "not_isolated" => {
            Error::NotIsolated { proved: false, point, dimension: entry.dimension, message }
        }
        "undecided" => Error::Undecided { candidates: entry.candidates, message },
        "limit" if message == Error::Cancelled.to_string() => Error::Cancelled,
        "limit" => Error::Limit(message),
        "invalid" => syntax_error(&message).unwrap_or(Error::Invalid(message)),
        "rejected" => Error::Rejected(message),
        _ => return Err(misfit("status")),
    })
}

#[inline]
fn syntax_error(text: &str) -> Option<Error> {
    let (place, message) = text.strip_prefix("line ")?.split_once(": ")?;
    let (line, column) = place.split_once(", column ")?;
    Some(Error::Syntax {
        line: line.parse().ok()?,
        column: column.parse().ok()?,
        message: message.into(),
    })
}

fn as_entry<'a, T>(value: &'a T) -> Result<Entry>
where
    Entry: From<&'a T>,
{
    Ok(value.into())
}

macro_rules! through_serde {
    ($($(#[$doc:meta])* [$($generics:tt)*] $type:ty: $store:expr, $read:expr;)*) => {$(
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $store(self).map_err(serde::ser::Error::custom)?.serialize(serializer)
            }
        }

        $(#[$doc])*
        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $read(Deserialize::deserialize(deserializer)?).map_err(de::Error::custom)
            }
        }
    )*};
}

through_serde! {
    /// Within the default [`Limits`].
    [T: Precision] Structure<T>: |structure| store_structure(structure, &|| Entry::from(structure)), read_structure;
    /// Proves the certificate again, within the default [`Limits`], and with it the point and the
    /// Hilbert function. The ring is a numerical finding, and is read as it is stored.
    [T: Precision] Root<T>: |root: &Root<T>| store_structure(root, &|| Entry::from(root)), read_root;
    /// Proves it again, within the default [`Limits`].
    [] Certificate: store_certificate, read_certificate;
    /// Within the default [`Limits`].
    [] Deflation: store_deflation, read_deflation;
    /// What is read is not [proved](Site::is_proved).
    [] Degree: as_entry, read_degree;
    /// What is read is not [proved](Site::is_proved).
    [] Branches: as_entry, read_branches;
    /// What is read is not [proved](Site::is_proved).
    [] MilnorNumbers: as_entry, read_milnor;
    /// In what is read, `proved` is false.
    [] Error: as_entry, read_error;
}

/// It is proved only with its [`Certificate`], and so is read back only as a part of that.
impl Serialize for Isolation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedIsolation::from(self).serialize(serializer)
    }
}
