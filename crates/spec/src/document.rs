//! The shape that TOML and JSON quotient files share, and its meaning.

use std::borrow::Cow;

use fiberlift_core::{Color, Quotient, QuotientBuilder};
use fiberlift_io::{Error, Result, parse_count, parse_real};
use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

use crate::lists::Lists;

pub(crate) const VERSION: u64 = 1;

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a quotient file")]
pub(crate) struct Document<'a> {
    #[serde(rename = "version")]
    _version: Option<Version>,
    directed: Option<bool>,
    matrix: Option<Vec<Vec<Count>>>,
    total_weights: Option<Vec<Vec<Real>>>,
    sizes: Option<Vec<Count>>,
    names: Option<Vec<Name<'a>>>,
    colors: Option<Vec<Color>>,
    #[serde(default)]
    pub(crate) cluster: Vec<Cluster<'a>>,
    #[serde(default)]
    pub(crate) link: Vec<Link<'a>>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a cluster with a name")]
pub(crate) struct Cluster<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) size: Option<Count>,
    pub(crate) color: Option<Color>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a link with from, to and count")]
pub(crate) struct Link<'a> {
    pub(crate) from: Name<'a>,
    pub(crate) to: Name<'a>,
    pub(crate) count: Count,
    #[serde(rename = "type")]
    pub(crate) kind: Option<Name<'a>>,
    pub(crate) total_weight: Option<Real>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(try_from = "u64")]
struct Version;

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        (version == VERSION).then_some(Self).ok_or_else(|| {
            format!("this fiberlift reads version {VERSION}, not {version}; a newer one may")
        })
    }
}

/// A whole number, which may be spelled `3.0` or `1e6`.
#[derive(Debug, PartialEq)]
pub(crate) struct Count(pub(crate) u64);

/// A finite number.
#[derive(Debug, PartialEq)]
pub(crate) struct Real(pub(crate) f64);

/// A name, which may be spelled as a number.
#[derive(Debug, PartialEq)]
pub(crate) struct Name<'a>(pub(crate) Cow<'a, str>);

/// Takes a number or a string as its text.
struct Spelling(&'static str);

impl Visitor<'_> for Spelling {
    type Value = String;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.0)
    }

    fn visit_i64<E>(self, value: i64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_u64<E>(self, value: u64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_f64<E>(self, value: f64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_str<E>(self, value: &str) -> Result<String, E> {
        Ok(value.into())
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = input.deserialize_any(Spelling("a whole number"))?;
        let is_real = parse_real(&text).is_ok_and(|number| number < 0.0 || number.fract() != 0.0);
        let hint = if is_real {
            "; weights go in total_weight or total_weights, or in a bare matrix with `weighted`"
        } else {
            ""
        };
        parse_count(&text).map(Self).map_err(|error| de::Error::custom(format!("{error}{hint}")))
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        parse_real(&input.deserialize_any(Spelling("a number"))?)
            .map(Self)
            .map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Name<'_> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Spelling("a name")).map(|name| Self(name.into()))
    }
}

/// Adds to an error the place of a key's occurrence, counted from 0.
pub(crate) type Locate<'a> = &'a dyn Fn(Error, &str, usize) -> Error;

pub(crate) type Described = (Quotient, Option<Vec<u64>>);

pub(crate) fn add_link(
    builder: &mut QuotientBuilder,
    [from, to]: [usize; 2],
    count: &Count,
    kind: &str,
    total: Option<&Real>,
) -> Result<()> {
    match total {
        Some(Real(total)) if count.0 == 0 && *total != 0.0 => {
            return Err(Error::invalid(format!(
                "the total weight is {total}, but the count of edges that would carry it is 0"
            )));
        }
        Some(total) => builder.weighted_link(from, to, count.0, kind, total.0),
        None => builder.link(from, to, count.0, kind),
    };
    Ok(())
}

impl Document<'_> {
    pub(crate) fn has_matrix(&self) -> bool {
        self.matrix.is_some()
    }

    /// `lists` holds the entries that were taken out of it, and those of any further batches.
    pub(crate) fn into_quotient(mut self, mut lists: Lists, locate: Locate) -> Result<Described> {
        lists.take(&mut self);
        let has_lists = !lists.is_empty();
        let has_extras = self.sizes.is_some()
            || self.names.is_some()
            || self.colors.is_some()
            || self.total_weights.is_some();
        let directed = self.directed;
        let (quotient, sizes) = match self.matrix.take() {
            Some(matrix) if !has_lists => self.matrix_form(&matrix, locate),
            None if !has_lists => Err(Error::invalid(
                "a quotient file needs a matrix, or else [[cluster]] and [[link]] entries",
            )),
            None if !has_extras => lists.into_quotient(locate),
            _ => Err(Error::invalid(
                "matrix, total_weights, sizes, names and colors do not mix with [[cluster]] and [[link]]; keep one form",
            )),
        }?;
        Ok((quotient.stating_direction(directed), sizes))
    }

    fn matrix_form(self, matrix: &[Vec<Count>], locate: Locate) -> Result<Described> {
        let rows = matrix.len();
        let lengths = [
            ("sizes", self.sizes.as_ref().map(Vec::len)),
            ("names", self.names.as_ref().map(Vec::len)),
            ("colors", self.colors.as_ref().map(Vec::len)),
        ];
        if self.total_weights.as_ref().is_some_and(|totals| {
            totals.len() != rows || totals.iter().any(|row| row.len() != rows)
        }) {
            return Err(locate(
                Error::invalid(format!(
                    "total_weights must have {rows} rows of {rows}, as the matrix has"
                )),
                "total_weights",
                0,
            ));
        }
        let mut builder = Quotient::builder(rows);
        for (to, row) in matrix.iter().enumerate() {
            if row.len() != rows {
                return Err(locate(
                    fiberlift_core::Error::NotSquare { row: to, found: row.len(), rows }.into(),
                    "matrix",
                    0,
                ));
            }
            for (from, count) in row.iter().enumerate() {
                let total = self.total_weights.as_ref().map(|totals| &totals[to][from]);
                add_link(&mut builder, [from, to], count, "", total).map_err(|error| {
                    locate(
                        Error::invalid(format!("row {}, column {}: {error}", to + 1, from + 1)),
                        "total_weights",
                        0,
                    )
                })?;
            }
        }
        for (key, found) in lengths {
            if let Some(found) = found.filter(|&found| found != rows) {
                return Err(locate(
                    Error::invalid(format!(
                        "expected {rows} {key}, one for each row, found {found}"
                    )),
                    key,
                    0,
                ));
            }
        }
        if let Some(names) = self.names {
            builder.names(names.into_iter().map(|name| name.0.into()).collect());
        }
        if let Some(colors) = self.colors {
            builder.colors(colors.into_iter().map(Some).collect());
        }
        let quotient = builder.build().map_err(|error| {
            use fiberlift_core::Error::{DuplicateName, EmptyName};
            let key =
                if matches!(error, DuplicateName(_) | EmptyName(_)) { "names" } else { "matrix" };
            locate(error.into(), key, 0)
        })?;
        let sizes: Option<Vec<u64>> =
            self.sizes.map(|sizes| sizes.iter().map(|size| size.0).collect());
        match sizes.iter().flatten().position(|&size| size == 0) {
            Some(empty) => Err(locate(
                fiberlift_core::Error::ZeroSize(quotient.name(empty).into()).into(),
                "sizes",
                0,
            )),
            None => Ok((quotient, sizes)),
        }
    }
}
