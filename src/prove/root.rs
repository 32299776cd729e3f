//! A root's structure together with its proof.

use crate::kernel::Certificate;
use crate::local::Structure;
use crate::scalar::{Precision, Scalar};

/// A root with its structure and its proof. It dereferences to its [`Structure`].
#[derive(Clone, Debug)]
pub struct Root<T> {
    pub(crate) structure: Structure<T>,
    pub(crate) certificate: Certificate,
    pub(crate) isolation_failure: Option<String>,
}

impl<T: Scalar> Root<T> {
    pub(crate) fn new(structure: Structure<T>, certificate: Certificate) -> Self {
        Self { structure, certificate, isolation_failure: None }
    }

    /// The same proof with another form of the structure.
    pub(crate) fn map<U>(self, change: impl FnOnce(Structure<T>) -> Structure<U>) -> Root<U> {
        let Self { structure, certificate, isolation_failure } = self;
        Root { structure: change(structure), certificate, isolation_failure }
    }

    /// The conjugate root, if [`Certificate::conjugated`] has its proof.
    pub(crate) fn conjugated(&self) -> Option<Self> {
        let certificate = self.certificate.conjugated()?;
        let mut structure = self.structure.try_map(|value| Some(value.conjugate()))?;
        for x in structure.exact_point.iter_mut().chain(&mut structure.long_point).flatten() {
            *x = x.conjugate();
        }
        Some(Self { structure, certificate, isolation_failure: self.isolation_failure.clone() })
    }

    /// The proof.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Why there is no isolation, if one was asked for and not proved.
    pub fn isolation_failure(&self) -> Option<&str> {
        self.isolation_failure.as_deref()
    }
}

impl<T: Precision> Root<T> {
    /// The same proof, with the structure as [`Structure::to_f64`] gives it.
    pub fn to_f64(&self) -> Option<Root<f64>> {
        let (certificate, isolation_failure) =
            (self.certificate.clone(), self.isolation_failure.clone());
        Some(Root { structure: self.structure.to_f64()?, certificate, isolation_failure })
    }
}

impl<T> std::ops::Deref for Root<T> {
    type Target = Structure<T>;
    fn deref(&self) -> &Structure<T> {
        &self.structure
    }
}
