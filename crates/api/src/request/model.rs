//! The equations of a job on dynamics, and their parameters.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use fiberlift_core::Graph;
use fiberlift_dynamics::{BuiltIn, Model, Values, limits};
use fiberlift_io::{parse_count, parse_real, quote};

use super::start::node_column;
use crate::context::Run;
use crate::{Error, Result};

/// Where a model comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelInput {
    /// The name of a [`BuiltIn`] model, or else the path of a model file.
    Named(PathBuf),
    /// The text of a model file.
    Text(String),
}

/// What a parameter is set to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParameterValue {
    /// One number for all nodes.
    Number(f64),
    /// One for each cluster.
    ByCluster(Vec<f64>),
    /// The attribute of the nodes that holds one for each. Nodes that differ in it stay apart.
    Column(String),
}

/// A parameter with its value. As text: `omega=1`, `omega=1,1.2,0.9` or `omega=@COLUMN`.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// Its name in the model.
    pub name: String,
    /// Its value.
    pub value: ParameterValue,
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((name, value)) = text.split_once('=') else {
            return Err(Error::refused(format!(
                "{} is not NAME=VALUE, as in coupling=0.5",
                quote(text)
            )));
        };
        let number = |text: &str| parse_real(text.trim());
        let value = match value.trim().strip_prefix('@') {
            Some(column) => ParameterValue::Column(column.into()),
            None if value.contains(',') => {
                ParameterValue::ByCluster(value.split(',').map(number).collect::<Result<_, _>>()?)
            }
            None => ParameterValue::Number(number(value)?),
        };
        Ok(Self { name: name.trim().into(), value })
    }
}

/// Evenly spaced values of one parameter. As text: `coupling=0:3:40`.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    /// Its name in the model.
    pub parameter: String,
    /// The first value.
    pub from: f64,
    /// The last value.
    pub to: f64,
    /// The number of values.
    pub points: usize,
}

impl FromStr for Sweep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, range) = text.split_once('=').unwrap_or_default();
        let [from, to, points] = range.split(':').map(str::trim).collect::<Vec<_>>()[..] else {
            let cause =
                format!("{} is not NAME=FROM:TO:POINTS, as in coupling=0:3:40", quote(text));
            return Err(Error::refused(cause));
        };
        Ok(Self {
            parameter: name.trim().into(),
            from: parse_real(from)?,
            to: parse_real(to)?,
            points: parse_count(points)?.try_into().unwrap_or(usize::MAX),
        })
    }
}

/// A model, and how long and how it is run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dynamics {
    /// The equations.
    pub model: ModelInput,
    /// The parameters that differ from the model's own.
    pub parameters: Vec<Parameter>,
    /// How long to run; for a map, the iterations.
    pub time: Option<f64>,
    /// Takes fixed Runge-Kutta steps of this length. Without it, errors are controlled.
    pub step: Option<f64>,
    /// The seed of the first states and of any expansion. Without one, a fresh one is taken.
    pub seed: Option<u64>,
}

impl Dynamics {
    /// A model with its own parameters, for the usual time.
    pub fn new(model: ModelInput) -> Self {
        Self { model, parameters: Vec::new(), time: None, step: None, seed: None }
    }

    /// The model with its parameters. Those from columns wait for [`Dynamics::set_columns`].
    pub(crate) fn load(&self, run: &mut Run) -> Result<Model> {
        let mut model = match &self.model {
            ModelInput::Text(text) => parse(text, "`model`")?,
            ModelInput::Named(name) => match self.file() {
                Some(path) => parse(&read(path)?, &path.display().to_string())?,
                None => Model::built_in(&name.to_string_lossy())?,
            },
        };
        for (index, Parameter { name, value }) in self.parameters.iter().enumerate() {
            if self.parameters[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(Error::refused(format!("the parameter {} is set twice", quote(name))));
            }
            let values = match value {
                ParameterValue::Number(number) => Values::All(*number),
                ParameterValue::ByCluster(numbers) => Values::ByCluster(numbers.clone()),
                // This checks the name before any work.
                ParameterValue::Column(_) => Values::All(0.0),
            };
            model.set(name, values)?;
        }
        // The same checks of the times as when the run starts.
        let mut options = fiberlift_dynamics::SimulateOptions::default();
        options.time = self.time;
        options.step = self.step;
        options.snapshot_count(&model)?;
        if model.is_driven() && !model.is_discrete() && self.step.is_none() {
            run.note("the model depends on t; if it has very brief pulses, give a `step` below their length");
        }
        Ok(model)
    }

    /// The model's file, unless it has none. A bare word is the name of a built-in model.
    pub(crate) fn file(&self) -> Option<&Path> {
        let ModelInput::Named(path) = &self.model else { return None };
        let is_built_in = BuiltIn::named(&path.to_string_lossy()).is_ok();
        let is_path = path.exists() || path.extension().is_some() || path.components().count() > 1;
        (is_path && !is_built_in).then_some(path)
    }

    /// What captions call the model.
    pub(crate) fn name(&self) -> String {
        match &self.model {
            ModelInput::Named(path) => {
                path.file_name().unwrap_or_default().to_string_lossy().into()
            }
            ModelInput::Text(_) => "your model".into(),
        }
    }

    /// Each parameter that comes from a column, with that column.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (&str, &String)> {
        self.parameters.iter().filter_map(|parameter| match &parameter.value {
            ParameterValue::Column(column) => Some((parameter.name.as_str(), column)),
            _ => None,
        })
    }

    pub(crate) fn set_columns(&self, model: &mut Model, graph: &Graph) -> Result<()> {
        for (name, column) in self.columns() {
            model.set(name, Values::ByNode(numbers(graph, column)?))?;
        }
        Ok(())
    }
}

/// An attribute that has a number for every node.
pub(crate) fn numbers(graph: &Graph, name: &str) -> Result<Vec<f64>> {
    let column = node_column(graph, name)?;
    let number = |node| {
        let missing = || fiberlift_io::Error::invalid("it has no value");
        let place = || format!("{} of the node {}", quote(name), quote(&graph.name(node)));
        column.get(node).ok_or_else(missing).and_then(parse_real).map_err(|error| error.at(place()))
    };
    Ok((0..graph.node_count()).map(number).collect::<Result<_, _>>()?)
}

fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    // With one byte more than the limit, the parser says that it is passed.
    let read = File::open(path)
        .and_then(|file| file.take(limits::TEXT as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| fiberlift_io::Error::from(error).at(path.display()))?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        String::from_utf16_lossy(&units)
    };
    // Only comments may hold other characters than ASCII, so a wrong guess does no harm.
    Ok(match bytes[..] {
        [0xFF, 0xFE, ..] => wide(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    })
}

fn parse(text: &str, place: &str) -> Result<Model> {
    let parsed = Model::parse(text.trim_start_matches('\u{FEFF}'));
    Ok(parsed.map_err(|error| fiberlift_io::Error::invalid(error).at(place))?)
}
