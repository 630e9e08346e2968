//! The keyword arguments of one call, each taken once.

use std::path::PathBuf;

use fiberlift::api::options::Choice;
use fiberlift_io::{listed, quote};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::failed;

pub(crate) struct Keywords<'py> {
    given: Bound<'py, PyDict>,
    known: Vec<&'static str>,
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
        Self { given: given.clone(), known: Vec::new() }
    }

    /// `None` counts as not given. `wanted` says what `convert` accepts.
    pub(crate) fn take<T>(
        &mut self,
        name: &'static str,
        wanted: &str,
        convert: impl FnOnce(&Bound<'py, PyAny>) -> Option<T>,
    ) -> PyResult<Option<T>> {
        self.known.push(name);
        let Some(value) = self.given.get_item(name)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        match convert(&value) {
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
        self.take(name, &format!("a whole number from {least} up"), convert)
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
        let words = listed(T::CHOICES.iter().map(|choice| quote(choice.0)));
        self.take(name, &format!("one of {words}"), |value| {
            T::named(&value.extract::<String>().ok()?)
        })
    }

    /// The package's signatures refuse unknown keywords, so one that is left was forgotten here.
    pub(crate) fn finish(self) -> PyResult<()> {
        let mut names = self.given.keys().into_iter().map(|name| name.to_string());
        match names.find(|name| !self.known.contains(&name.as_str())) {
            Some(name) => {
                Err(failed("fault", &format!("{name}= was not used; please report this")))
            }
            None => Ok(()),
        }
    }
}
