//! Division in a local order, by polynomials whose homogeneous parts are computed when they are needed.
//!
//! A polynomial is stored as the combination of multiples of earlier ones that made it. So no term
//! of a high degree is computed unless the run gets that far, and no degree need be cut off in advance.

use super::coefficients::{Coefficients, Form};
use super::keys::{Key, Packing};
use super::places::{Places, Rule};
use crate::Result;
use crate::runtime::{Control, interrupt, is_stopped, work};

/// The work of looking up a monomial's place or a member's part, and that of finding the lead of a sum.
const WORK_OF_A_LOOKUP: usize = 10;
const WORK_OF_A_LEAD: usize = 100;

/// A member times a monomial.
pub(crate) struct Multiple {
    pub member: usize,
    pub monomial: Key,
    /// The degree of its first part.
    pub order: usize,
    /// The places of one of its parts, while they last.
    placed: Option<Placed>,
}

#[derive(Clone, Copy)]
struct Placed {
    round: usize,
    part: usize,
    /// Where they begin in the shared list.
    start: usize,
}

/// A sum of multiples, each given by its number, with a factor.
pub(crate) struct Combination<C: Coefficients> {
    pub steps: Vec<(u32, C::Factor)>,
    /// It has no term of a higher degree.
    pub degree: usize,
}

/// A polynomial that was given, or a remainder that has become a divisor.
pub(crate) struct Member<C: Coefficients> {
    /// The degree of its first part.
    pub order: usize,
    /// The homogeneous parts that are known, from that degree up.
    pub parts: Vec<Form<C>>,
    /// It gives the later parts.
    pub combination: Combination<C>,
}

pub(crate) struct Division<'a, C: Coefficients> {
    pub coefficients: &'a C,
    packing: Packing,
    members: Vec<Member<C>>,
    /// The members that divide. Their first parts are monic, and sorted by key.
    divisors: Vec<usize>,
    leads: Vec<Key>,
    multiples: Vec<Multiple>,
    /// The degree that is being divided.
    degree: usize,
    /// How often the places have been freed.
    round: usize,
    places: Places,
    places_of_parts: Vec<u32>,
    /// The numerators of the present sum, by place.
    sums: Vec<C::Value>,
    /// The size of all parts and factors.
    bytes: usize,
    control: &'a Control<'a>,
}

impl<'a, C: Coefficients> Division<'a, C> {
    pub fn new(coefficients: &'a C, packing: Packing, control: &'a Control) -> Self {
        let (members, divisors, leads, multiples, places, places_of_parts, sums) =
            Default::default();
        Self {
            coefficients,
            packing,
            members,
            divisors,
            leads,
            multiples,
            degree: 0,
            round: 0,
            places,
            places_of_parts,
            sums,
            bytes: 0,
            control,
        }
    }

    pub fn leads(&self) -> &[Key] {
        &self.leads
    }

    pub fn members(&self) -> &[Member<C>] {
        &self.members
    }

    pub fn multiples(&self) -> &[Multiple] {
        &self.multiples
    }

    fn multiple(&self, number: u32) -> &Multiple {
        &self.multiples[number as usize]
    }

    /// A polynomial from its terms, which are sorted by key. There must be one at least.
    #[inline(never)]
    pub fn given(&mut self, terms: &[(Key, C::Factor)]) -> Combination<C> {
        let packing = self.packing;
        let [order, degree] = [terms[0].0, terms[terms.len() - 1].0].map(|key| packing.degree(key));
        let (mut parts, mut rest) = (Vec::new(), terms);
        for next in order + 1..=degree + 1 {
            let length = rest.partition_point(|term| packing.degree(term.0) < next);
            parts.push(self.coefficients.form(rest[..length].to_vec()));
            rest = &rest[length..];
        }
        let combination = Combination { steps: Vec::new(), degree };
        self.members.push(Member { order, parts, combination });
        let [one, _] = self.coefficients.signs();
        Combination { steps: vec![(self.new_multiple(self.members.len() - 1, 0), one)], degree }
    }

    /// The difference of the multiples of two divisors that have this lead.
    #[inline(never)]
    pub fn s_polynomial(&mut self, lead: Key, divisors: [usize; 2]) -> Combination<C> {
        let mut difference = Combination { steps: Vec::new(), degree: 0 };
        for (divisor, sign) in divisors.into_iter().zip(self.coefficients.signs()) {
            let multiple = self.new_multiple(self.divisors[divisor], lead - self.leads[divisor]);
            self.add_step(&mut difference, multiple, sign);
        }
        difference
    }

    fn new_multiple(&mut self, member: usize, monomial: Key) -> u32 {
        let order = self.members[member].order + self.packing.degree(monomial);
        self.multiples.push(Multiple { member, monomial, order, placed: None });
        self.bytes += size_of::<Multiple>();
        self.multiples.len() as u32 - 1
    }

    fn add_step(&self, combination: &mut Combination<C>, number: u32, factor: C::Factor) {
        let multiple = self.multiple(number);
        let member = &self.members[multiple.member];
        let degree = member.combination.degree + multiple.order - member.order;
        combination.degree = combination.degree.max(degree);
        combination.steps.push((number, factor));
    }

    /// Moves on to dividing parts of this degree, and frees the places of any other.
    pub fn start_degree(&mut self, degree: usize) {
        if degree != self.degree {
            (self.degree, self.round) = (degree, self.round + 1);
            self.places.clear();
            self.places_of_parts.clear();
        }
    }

    /// Subtracts multiples of the divisors until no lead divides a term of the present degree, and returns
    /// those terms, sorted. The combination must have no term of a lower degree.
    #[inline(never)]
    pub fn divide(&mut self, combination: &mut Combination<C>) -> Result<Form<C>> {
        let coefficients = self.coefficients;
        self.compute_parts_for(&combination.steps)?;
        let mut denominator = self.add_up(&combination.steps, self.degree)?;
        let mut remainder = Vec::new();
        while let Some((key, place)) = self.places.take_lead() {
            work::charge(WORK_OF_A_LEAD);
            let value = std::mem::replace(&mut self.sums[place], coefficients.zero());
            if coefficients.is_zero(&value) {
                continue;
            }
            let Rule::Multiple(number) = self.rule(key, place) else {
                remainder.push((key, value));
                continue;
            };
            self.bytes += size_of::<(u32, C::Factor)>() + coefficients.bytes(&value);
            let factor = coefficients.opposite(value, &denominator);
            let divisor = &self.members[self.multiple(number).member].parts[0];
            if let Some(growth) = coefficients.enlarge(&mut denominator, &factor, divisor) {
                self.scale_sum(&mut remainder, &growth);
            }
            // The lead has been taken out already.
            self.add_part(number, 0, 1, &factor, &denominator)?;
            self.add_step(combination, number, factor);
        }
        self.check_limits()?;
        Ok(Form { terms: remainder, denominator })
    }

    /// Makes a combination a divisor, given its remainder, which must not be zero. `None` if the lead has no inverse.
    #[inline(never)]
    pub fn push(&mut self, mut combination: Combination<C>, mut remainder: Form<C>) -> Option<()> {
        let scale = self.coefficients.make_monic(&mut remainder)?;
        for (_, factor) in &mut combination.steps {
            *factor = self.coefficients.product(factor, &scale);
        }
        let lead = remainder.terms[0].0;
        self.places.forget_rule(lead);
        self.leads.push(lead);
        self.divisors.push(self.members.len());
        self.members.push(Member { order: self.degree, parts: vec![remainder], combination });
        Some(())
    }

    /// Chooses the oldest divisor. Its later parts cost least, since they rest on the fewest others.
    #[inline(never)]
    fn rule(&mut self, key: Key, place: usize) -> Rule {
        if let Rule::NotSought = self.places.rules[place] {
            work::charge(self.leads.len());
            let oldest = self.leads.iter().position(|&lead| self.packing.divides(lead, key));
            self.places.rules[place] = match oldest {
                Some(i) => Rule::Multiple(self.new_multiple(self.divisors[i], key - self.leads[i])),
                None => Rule::Stays,
            };
        }
        self.places.rules[place]
    }

    /// The members that lack a part which the steps need in this degree, each with the degree of that part.
    #[inline(never)]
    fn missing_parts(&self, steps: &[(u32, C::Factor)], degree: usize) -> Vec<(usize, usize)> {
        work::charge(WORK_OF_A_LOOKUP * steps.len());
        let mut missing = Vec::new();
        for (number, _) in steps {
            let multiple = self.multiple(*number);
            let Member { order, parts, combination } = &self.members[multiple.member];
            let needed = combination.degree.min(degree + order - multiple.order);
            if needed >= order + parts.len() {
                missing.push((multiple.member, needed));
            }
        }
        missing
    }

    /// Computes all parts of members that the steps need in the present degree. A member rests on earlier ones only.
    #[inline(never)]
    fn compute_parts_for(&mut self, steps: &[(u32, C::Factor)]) -> Result<()> {
        let mut stack = self.missing_parts(steps, self.degree);
        while let Some(&(member, needed)) = stack.last() {
            let Member { order, parts, combination } = &self.members[member];
            let next = order + parts.len();
            if next > needed {
                stack.pop();
                continue;
            }
            let missing = self.missing_parts(&combination.steps, next);
            if missing.is_empty() {
                self.compute_part(member, next)?;
            }
            stack.extend(missing);
        }
        Ok(())
    }

    #[inline(never)]
    fn compute_part(&mut self, member: usize, degree: usize) -> Result<()> {
        let coefficients = self.coefficients;
        let steps = std::mem::take(&mut self.members[member].combination.steps);
        let mut part = Form { terms: Vec::new(), denominator: self.add_up(&steps, degree)? };
        while let Some((key, place)) = self.places.take_any() {
            let value = std::mem::replace(&mut self.sums[place], coefficients.zero());
            if !coefficients.is_zero(&value) {
                self.bytes += size_of::<Key>() + coefficients.bytes(&value);
                part.terms.push((key, value));
            }
        }
        coefficients.cancel(&mut part);
        self.bytes += size_of::<Form<C>>();
        self.members[member].combination.steps = steps;
        self.members[member].parts.push(part);
        self.check_limits()
    }

    /// Makes the sum the part of this degree of the steps, and returns its denominator.
    #[inline(never)]
    fn add_up(&mut self, steps: &[(u32, C::Factor)], degree: usize) -> Result<C::Denominator> {
        let mut denominator = self.coefficients.unit_denominator();
        let mut summands = Vec::new();
        for (number, factor) in steps {
            let multiple = self.multiple(*number);
            let part = degree - multiple.order;
            if let Some(form) = self.members[multiple.member].parts.get(part)
                && !form.terms.is_empty()
            {
                self.coefficients.enlarge(&mut denominator, factor, form);
                summands.push((*number, part, factor));
            }
        }
        for (number, part, factor) in summands {
            self.add_part(number, part, 0, factor, &denominator)?;
        }
        Ok(denominator)
    }

    /// Adds one part of a multiple to the sum, from the term `first` on.
    #[inline(never)]
    fn add_part(
        &mut self,
        number: u32,
        part: usize,
        first: usize,
        factor: &C::Factor,
        denominator: &C::Denominator,
    ) -> Result<()> {
        let (coefficients, multiple) = (self.coefficients, &mut self.multiples[number as usize]);
        let form = &self.members[multiple.member].parts[part];
        let start = match multiple.placed {
            Some(placed) if (placed.round, placed.part) == (self.round, part) => placed.start,
            _ => {
                work::charge(WORK_OF_A_LOOKUP * form.terms.len());
                let start = self.places_of_parts.len();
                for (key, _) in &form.terms {
                    self.places_of_parts.push(self.places.place(key + multiple.monomial));
                }
                if self.sums.len() < self.places.len() {
                    self.sums.resize(self.places.len(), coefficients.zero());
                }
                multiple.placed = Some(Placed { round: self.round, part, start });
                start
            }
        };
        let places = &self.places_of_parts[start + first..start + form.terms.len()];
        let multiplier = coefficients.multiplier(denominator, factor, form);
        coefficients.charge(places.len(), &multiplier, &form.terms[0].1);
        self.places.occupy(places);
        for ((_, value), &place) in form.terms[first..].iter().zip(places) {
            coefficients.add_product(&mut self.sums[place as usize], &multiplier, value);
        }
        if is_stopped(0) { interrupt::check() } else { Ok(()) }
    }

    /// Multiplies the numerators of the sum and of its remainder, as their denominator has grown.
    #[inline(never)]
    fn scale_sum(&mut self, remainder: &mut [(Key, C::Value)], growth: &C::Value) {
        let coefficients = self.coefficients;
        let scale = |value: &mut C::Value| {
            let old = std::mem::replace(value, coefficients.zero());
            coefficients.charge(1, &old, growth);
            coefficients.add_product(value, &old, growth);
        };
        for place in self.places.occupied() {
            scale(&mut self.sums[place]);
        }
        for (_, value) in remainder {
            scale(value);
        }
    }

    fn check_limits(&self) -> Result<()> {
        let places = self.places.bytes() + size_of_val(&self.places_of_parts[..]);
        self.control.check_polynomials(self.bytes + places)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::standard_basis::Fractions;
    use crate::runtime::Limits;

    #[test]
    fn later_parts_of_a_divisor_are_computed_when_they_are_needed() {
        let (packing, limits) = (Packing::new(2, 9).unwrap(), Limits::default());
        let ([x, y], control) = ([0, 1].map(|k| packing.variable(k)), Control::new(&limits));
        let mut division = Division::new(&Fractions, packing, &control);
        let mut divisor = division.given(&[(y, 2.into()), (x, (-6).into()), (2 * x, 1.into())]);
        division.start_degree(1);
        let remainder = division.divide(&mut divisor).unwrap();
        division.push(divisor, remainder).unwrap();
        assert_eq!(division.members()[1].parts.len(), 1);

        // With y = 3x − x²/2, the square y² is 9x² − 3x³ + x⁴/4.
        let mut square = division.given(&[(2 * y, 1.into())]);
        for (degree, expected) in [(2, "9"), (3, "-3"), (4, "1/4")] {
            division.start_degree(degree);
            let Form { terms, denominator } = division.divide(&mut square).unwrap();
            let [(key, value)] = &terms[..] else { panic!("one term") };
            assert_eq!(*key, degree as Key * x);
            assert_eq!(-Fractions.opposite(value.clone(), &denominator), expected.parse().unwrap());
        }
        assert_eq!(division.members()[1].parts.len(), 2);
    }
}
