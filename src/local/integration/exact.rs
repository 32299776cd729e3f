//! The dual space at a point that is exactly a root.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::bounds::outgrown;
use super::modular;
use super::pair::integrate;
use super::run::{Dual, Ranks, Reach};
use crate::Result;
use crate::linalg::{Dense, Exact};
use crate::local::facts::PerPoint;
use crate::local::table::Staircase;
use crate::precision::LONG_BITS;
use crate::runtime::Control;
use crate::scalar::{Arithmetic, Disc, Long, Number, Residue, Scalar};
use crate::system::{Germ, Monomial, Polynomial, System, place_of, value_of};

/// A point at which every equation vanishes exactly, and has exact Taylor coefficients.
pub(crate) struct ExactRoot<'a> {
    system: &'a System,
    point: &'a [Number],
    /// The Taylor coefficients modulo the system's prime, if the numbers have images there.
    image: OnceCell<Option<Germ<'a, Residue>>>,
    /// The dual space modulo that prime, once a run has completed it.
    modular_dual: Rc<OnceCell<Dual<Residue>>>,
}

/// The points of one call that have been tested for being roots. The kernel does not rely on these tests.
#[derive(Default)]
pub(crate) struct ExactRoots(PerPoint<TestedPoint>);

#[derive(Default)]
struct TestedPoint {
    is_root: OnceCell<bool>,
    modular_dual: Rc<OnceCell<Dual<Residue>>>,
}

impl ExactRoots {
    /// The root, if the point is exactly one. All roots at one point share their modular dual space.
    pub fn at<'a>(
        &self,
        system: &'a System,
        point: &'a [Number],
        control: &Control,
    ) -> Result<Option<ExactRoot<'a>>> {
        let known = self.0.at(system, point);
        let image = match known.is_root.get() {
            Some(&is_root) => is_root.then(OnceCell::new),
            None => ExactRoot::new(system, point, control)?.map(|root| root.image),
        };
        _ = known.is_root.set(image.is_some());
        let modular_dual = Rc::clone(&known.modular_dual);
        Ok(image.map(|image| ExactRoot { system, point, image, modular_dual }))
    }
}

/// The part of the primal basis that a run found before it stopped.
pub(crate) struct PartialBasis {
    pub staircase: Staircase,
    pub is_complete: bool,
}

impl PartialBasis {
    fn of<T>(dual: &Dual<T>) -> Self {
        Self { staircase: dual.table.staircase.clone(), is_complete: dual.is_complete }
    }
}

/// Whether enclosures in long floats show that the point is not a root. This replaces the quick test
/// modulo a prime, which is not available at a complex point.
fn is_clearly_no_root(system: &System, point: &[Number]) -> bool {
    /// Below this degree, exact evaluation is just as fast.
    const LOW_DEGREE: usize = 8;
    let arithmetic = Arithmetic::<Disc<Long>>::with_bits(LONG_BITS);
    let is_clear = |equation: &Polynomial, point: &[Disc<Long>]| {
        let coefficients = arithmetic.convert(equation.terms().map(|term| term.1)).ok()?;
        let value = value_of(equation, &mut &coefficients[..], point, point.len())?;
        Some(value.re.excludes_zero() || value.im.excludes_zero())
    };
    let one_is_clear = || {
        arithmetic.convert(point).is_ok_and(|point| {
            system.equations().iter().any(|equation| is_clear(equation, &point) == Some(true))
        })
    };
    system.is_polynomial() && system.degree() > LOW_DEGREE && one_is_clear()
}

impl<'a> ExactRoot<'a> {
    pub fn new(system: &'a System, point: &'a [Number], control: &Control) -> Result<Option<Self>> {
        if !system.is_polynomial() {
            system.check_exact_size(point, control)?;
        }
        let Some(lifted) = system.lifted_exactly(point) else { return Ok(None) };
        let image = system.germ_modulo(system.residues().0, point, 1)?;
        // Evaluating modulo the prime rejects most points before any arithmetic on long numbers.
        let may_vanish = match &image {
            Some(image) => image.first().values().iter().all(Zero::is_zero),
            None => {
                Number::span_exact_field(system.coefficients().chain(point))
                    && !is_clearly_no_root(system, point)
            }
        };
        if may_vanish {
            system.check_exact_size(point, control)?;
        }
        let is_root = may_vanish && vanishes(system, &lifted, control)?;
        Ok(is_root.then(|| Self {
            system,
            point,
            image: image.into(),
            modular_dual: Rc::default(),
        }))
    }

    /// The dual space modulo the system's prime, up to `reach`; `None` if the numbers have no images there.
    fn integrate_image(
        &self,
        reach: Reach,
        control: &Control,
    ) -> Result<Option<Cow<'_, Dual<Residue>>>> {
        if let Some(dual) = self.modular_dual.get().filter(|dual| !reach.is_passed_by(&dual.table))
        {
            return Ok(Some(Cow::Borrowed(dual)));
        }
        if self.image.get().is_none() {
            _ = self.image.set(self.system.germ_modulo(self.system.residues().0, self.point, 1)?);
        }
        let Some(Some(image)) = self.image.get() else { return Ok(None) };
        let dual = integrate(Dense::of::<Exact>(), image, Ranks::Below(0.0), reach, control)?;
        Ok(Some(match dual.is_complete {
            true => Cow::Borrowed(self.modular_dual.get_or_init(|| dual)),
            false => Cow::Owned(dual),
        }))
    }

    /// The primal basis by the cheapest exact route. It is too large if the prime divides one of a few
    /// determinants, and so proves nothing.
    pub fn partial_basis(&self, reach: Reach, control: &Control) -> Result<PartialBasis> {
        Ok(match self.integrate_image(reach, control)? {
            Some(dual) => PartialBasis::of(&dual),
            None => PartialBasis::of(&self.integrate_directly(reach, control)?),
        })
    }

    /// The dual space, in exact numbers.
    pub fn dual(&self, control: &Control) -> Result<Dual<Number>> {
        if let Some(dual) = self.lifted(self.image_dual(control)?, control)? {
            let table = &dual.table;
            let taylor = self.system.exact_taylor(self.point, table.staircase.depth(), control)?;
            if table.annihilates(&taylor) && table.commutes_exactly(control)? {
                return Ok(dual);
            }
        }
        self.whole_dual(control)
    }

    /// The dual space modulo the system's prime, if the numbers have images there.
    pub fn image_dual(&self, control: &Control) -> Result<Option<Dual<Residue>>> {
        Ok(self
            .integrate_image(Reach::isolated(self.system, control), control)?
            .map(Cow::into_owned))
    }

    /// An unverified dual space lifted from its modular image, when that is faster than rational arithmetic.
    pub fn lifted(
        &self,
        image: Option<Dual<Residue>>,
        control: &Control,
    ) -> Result<Option<Dual<Number>>> {
        match image.filter(|image| image.is_complete && modular::is_faster(&image.table)) {
            Some(image) => modular::lift(self.system, self.point, image, control),
            None => Ok(None),
        }
    }

    /// The dual space in rational arithmetic alone. Fails if the integration does not reach its last order.
    pub fn whole_dual(&self, control: &Control) -> Result<Dual<Number>> {
        match self.integrate_directly(Reach::isolated(self.system, control), control)? {
            dual if dual.is_complete => Ok(dual),
            dual => Err(outgrown(self.system, dual.table.multiplicity(), control)),
        }
    }

    /// The dual space up to `reach`, in exact numbers throughout.
    pub fn integrate_directly(&self, reach: Reach, control: &Control) -> Result<Dual<Number>> {
        integrate(
            Dense::of::<Exact>(),
            &Germ::new(1, |order| self.system.exact_taylor(self.point, order, control))?,
            Ranks::Below(0.0),
            reach,
            control,
        )
    }
}

fn vanishes(system: &System, lifted: &[Number], control: &Control) -> Result<bool> {
    let at = |k: usize| &lifted[place_of(k, system.variables().len())];
    // Equations share most of their monomials.
    let mut values: FxHashMap<&Monomial, Number> = FxHashMap::default();

    for equation in system.formulas() {
        control.check_time()?;
        let mut sum = Number::zero();
        for (monomial, coefficient) in equation.terms() {
            // Most terms vanish at a sparse point.
            if monomial.powers().all(|(k, _)| !at(k).is_zero()) {
                let value = values.entry(monomial).or_insert_with(|| monomial.value(at));
                sum.add_product(coefficient, value);
            }
        }
        if !sum.is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}
