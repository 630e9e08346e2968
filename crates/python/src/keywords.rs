//! The keyword arguments of one call, each of which must be used.

use std::fmt::{self, Display};
use std::path::PathBuf;

use fiberlift::api::options::Choice;
use fiberlift_io::{listed, quote};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;

use crate::call::failed;

pub(crate) struct Keywords<'py> {
    /// There are so few that a search is faster than a look-up in Python's dict.
    given: Vec<Keyword<'py>>,
}

struct Keyword<'py> {
    name: PyBackedStr,
    value: Bound<'py, PyAny>,
    is_used: bool,
}

/// The words of a choice, which are listed only for an error.
struct OneOf<T: 'static>(&'static [(&'static str, T, &'static str)]);

impl<T> Display for OneOf<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "one of {}", listed(self.0.iter().map(|choice| quote(choice.0))))
    }
}

/// A whole number that is not negative, which may be a float such as `1e6`.
fn whole(value: &Bound<PyAny>) -> Option<u64> {
    let exact = |number: &f64| *number >= 0.0 && number.fract() == 0.0 && *number < u64::MAX as f64;
    value.extract().ok().or_else(|| value.extract().ok().filter(exact).map(|number| number as u64))
}

/// One item, or any number of them.
fn several<'py, T>(
    value: &Bound<'py, PyAny>,
    one: impl Fn(&Bound<'py, PyAny>) -> Option<T>,
) -> Option<Vec<T>> {
    one(value)
        .map(|item| vec![item])
        .or_else(|| value.try_iter().ok()?.map(|item| one(&item.ok()?)).collect())
}

impl<'py> Keywords<'py> {
    pub(crate) fn new(given: &Bound<'py, PyDict>) -> Self {
        // The keys are the names of a function's parameters, and so all are text.
        let keyword = |(name, value): (Bound<'py, PyAny>, _)| {
            Some(Keyword { name: name.extract().ok()?, value, is_used: false })
        };
        Self { given: given.iter().filter_map(keyword).collect() }
    }

    /// `None` counts as not given. `wanted` says what `convert` accepts.
    pub(crate) fn take<T>(
        &mut self,
        name: &'static str,
        wanted: impl Display,
        convert: impl FnOnce(&Bound<'py, PyAny>) -> Option<T>,
    ) -> PyResult<Option<T>> {
        let Some(keyword) = self.given.iter_mut().find(|keyword| *keyword.name == *name) else {
            return Ok(None);
        };
        keyword.is_used = true;
        let value = &keyword.value;
        if value.is_none() {
            return Ok(None);
        }
        match convert(value) {
            None => Err(failed(
                "input",
                &format!("{name}= takes {wanted}, not {:.80}", value.repr()?.to_string()),
            )),
            converted => Ok(converted),
        }
    }

    pub(crate) fn get<T: FromPyObjectOwned<'py>>(
        &mut self,
        name: &'static str,
        wanted: &str,
    ) -> PyResult<Option<T>> {
        self.take(name, wanted, |value| value.extract().ok())
    }

    pub(crate) fn answer(&mut self, name: &'static str) -> PyResult<Option<bool>> {
        self.get(name, "True or False")
    }

    pub(crate) fn switch(&mut self, name: &'static str) -> PyResult<bool> {
        Ok(self.answer(name)?.unwrap_or(false))
    }

    pub(crate) fn text(&mut self, name: &'static str) -> PyResult<Option<String>> {
        self.get(name, "text")
    }

    /// A column or a sheet: by name, or by its number from 0, which the library counts from 1.
    pub(crate) fn place(&mut self, name: &'static str) -> PyResult<Option<String>> {
        // With a zero before it, the number is not taken for the name of another column.
        let numbered = |value: &Bound<PyAny>| Some(format!("0{}", whole(value)?.checked_add(1)?));
        self.take(name, "a name or a number", |value| {
            value.extract().ok().or_else(|| numbered(value))
        })
    }

    pub(crate) fn number<T: TryFrom<u64>>(
        &mut self,
        name: &'static str,
        least: u64,
    ) -> PyResult<Option<T>> {
        let convert =
            |value: &Bound<PyAny>| whole(value).filter(|&number| number >= least)?.try_into().ok();
        self.take(name, format_args!("a whole number from {least} up"), convert)
    }

    pub(crate) fn numbers(&mut self, name: &'static str) -> PyResult<Option<Vec<u64>>> {
        self.take(name, "a whole number or a list of them", |value| several(value, whole))
    }

    pub(crate) fn texts(&mut self, name: &'static str, wanted: &str) -> PyResult<Vec<String>> {
        let pairs = |pairs: &Bound<PyDict>| {
            pairs.iter().map(|(key, value)| format!("{key}={value}")).collect()
        };
        let convert = |value: &Bound<PyAny>| {
            value.cast().ok().map(pairs).or_else(|| several(value, |text| text.extract().ok()))
        };
        Ok(self.take(name, wanted, convert)?.unwrap_or_default())
    }

    pub(crate) fn paths(&mut self, name: &'static str) -> PyResult<Vec<PathBuf>> {
        let convert = |value: &Bound<PyAny>| several(value, |path| path.extract().ok());
        Ok(self.take(name, "a path or a list of them", convert)?.unwrap_or_default())
    }

    pub(crate) fn choice<T: Choice>(&mut self, name: &'static str) -> PyResult<Option<T>> {
        self.take(name, OneOf(T::CHOICES), |value| T::named(&value.extract::<String>().ok()?))
    }

    /// The package's signatures refuse unknown keywords, so one that is left was forgotten here.
    pub(crate) fn finish(self) -> PyResult<()> {
        match self.given.iter().find(|keyword| !keyword.is_used) {
            Some(Keyword { name, .. }) => {
                Err(failed("fault", &format!("{name}= was not used; please report this")))
            }
            None => Ok(()),
        }
    }
}
