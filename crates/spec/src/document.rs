//! The shape that TOML and JSON quotient files share, and its meaning.

use fiberlift_core::{Color, Quotient, QuotientBuilder};
use fiberlift_io::{Error, Result, parse_count, parse_real, quote, suggest};
use foldhash::{HashMap, HashMapExt};
use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

pub(crate) const VERSION: u64 = 1;

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a quotient file")]
pub(crate) struct Document {
    #[serde(rename = "version")]
    _version: Option<Version>,
    directed: Option<bool>,
    matrix: Option<Vec<Vec<Count>>>,
    total_weights: Option<Vec<Vec<Real>>>,
    sizes: Option<Vec<Count>>,
    names: Option<Vec<Name>>,
    colors: Option<Vec<Color>>,
    #[serde(default)]
    pub(crate) cluster: Vec<Cluster>,
    #[serde(default)]
    pub(crate) link: Vec<Link>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a cluster with a name")]
pub(crate) struct Cluster {
    pub(crate) name: Name,
    pub(crate) size: Option<Count>,
    pub(crate) color: Option<Color>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a link with from, to and count")]
pub(crate) struct Link {
    pub(crate) from: Name,
    pub(crate) to: Name,
    pub(crate) count: Count,
    #[serde(rename = "type")]
    pub(crate) kind: Option<Name>,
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
pub(crate) struct Name(pub(crate) String);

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

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Spelling("a name")).map(Self)
    }
}

/// Adds to an error the place of a key's occurrence, counted from 0.
pub(crate) type Locate<'a> = &'a dyn Fn(Error, &str, usize) -> Error;

type Described = (Quotient, Option<Vec<u64>>);

fn add_link(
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

impl Document {
    pub(crate) fn into_quotient(mut self, locate: Locate) -> Result<Described> {
        let has_lists = !self.cluster.is_empty() || !self.link.is_empty();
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
            None if !has_extras => self.list_form(locate),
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
            builder.names(names.into_iter().map(|name| name.0).collect());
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

    fn list_form(self, locate: Locate) -> Result<Described> {
        let indices =
            self.index_clusters().map_err(|(error, index)| locate(error, "cluster", index))?;
        let mut builder = Quotient::builder(self.cluster.len());
        let mut linked = Vec::with_capacity(self.link.len());
        for (index, link) in self.link.iter().enumerate() {
            let find = |name: &Name| {
                indices.get(name.0.as_str()).copied().ok_or_else(|| {
                    let hint = suggest(
                        &name.0,
                        self.cluster.iter().map(|cluster| cluster.name.0.as_str()),
                    );
                    locate(
                        Error::invalid(format!("there is no cluster {}; {hint}", quote(&name.0))),
                        "link",
                        index,
                    )
                })
            };
            let (from, to, kind) =
                (find(&link.from)?, find(&link.to)?, link.kind.as_ref().map_or("", |kind| &kind.0));
            add_link(&mut builder, [from, to], &link.count, kind, link.total_weight.as_ref())
                .map_err(|error| locate(error, "link", index))?;
            linked.push(((to, from, kind), index));
        }
        linked.sort_unstable();
        if let Some(pair) = linked.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let cause = format!(
                "link {} joins the same clusters with the same type; add their counts up in one",
                pair[0].1 + 1
            );
            return Err(locate(Error::Invalid(cause), "link", pair[1].1));
        }
        let sizes = self.cluster.iter().map(|cluster| Some(cluster.size.as_ref()?.0)).collect();
        builder.colors(self.cluster.iter().map(|cluster| cluster.color).collect());
        builder.names(self.cluster.into_iter().map(|cluster| cluster.name.0).collect());
        Ok((builder.build()?, sizes))
    }

    /// Checks the clusters and finds them by name. An error comes with the index of its cluster.
    fn index_clusters(&self) -> Result<HashMap<&str, usize>, (Error, usize)> {
        use fiberlift_core::Error::{DuplicateName, EmptyName, ZeroSize};
        let has_sizes = self.cluster.iter().any(|cluster| cluster.size.is_some());
        let mut indices = HashMap::with_capacity(self.cluster.len());
        for (index, Cluster { name: Name(name), size, .. }) in self.cluster.iter().enumerate() {
            let error = match size {
                _ if name.is_empty() => EmptyName(index).into(),
                _ if indices.insert(name.as_str(), index).is_some() => {
                    DuplicateName(name.clone()).into()
                }
                Some(Count(0)) => ZeroSize(name.clone()).into(),
                None if has_sizes => Error::invalid(format!(
                    "{} has no size, though others have; give all or none",
                    quote(name)
                )),
                _ => continue,
            };
            return Err((error, index));
        }
        Ok(indices)
    }
}
