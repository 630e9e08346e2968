//! The jobs that run a model on a network.

use std::path::PathBuf;

use fiberlift::api::{
    self, BuiltIn, Dynamics, Initial, ModelInput, Parameter, ParameterValue, Sweep, System,
    SystemInput,
};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, failed};
use crate::feeds::Input;
use crate::jobs::{Given, Made, json};
use crate::keywords::Keywords;
use crate::network::Network;

/// The clusters that formed, the times, and the states at those.
type Arrays<'py> =
    (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<f64>>);

fn parameter(name: &Bound<PyAny>, value: &Bound<PyAny>) -> Option<Parameter> {
    let name: String = name.extract().ok()?;
    if let Ok(text) = value.extract::<String>() {
        return format!("{name}={text}").parse().ok();
    }
    let value = match value.try_iter() {
        Ok(items) => {
            let numbers = items.map(|item| item.ok()?.extract().ok());
            ParameterValue::ByCluster(numbers.collect::<Option<_>>()?)
        }
        Err(_) => ParameterValue::Number(value.extract().ok()?),
    };
    Some(Parameter { name, value })
}

fn sweep(value: &Bound<PyAny>) -> Option<Sweep> {
    match value.extract() {
        Ok((parameter, from, to, points)) => Some(Sweep { parameter, from, to, points }),
        Err(_) => value.extract::<String>().ok()?.parse().ok(),
    }
}

fn initial(value: &Bound<PyAny>) -> Option<Initial> {
    if let Ok(word) = value.extract::<PathBuf>() {
        return Some(word.as_path().into());
    }
    let states = value.extract::<PyReadonlyArray2<f64>>().ok()?;
    let states = states.as_array();
    Some(Initial::States { variables: states.ncols(), values: states.iter().copied().collect() })
}

impl Keywords<'_> {
    fn system(&mut self, input: Input, is_quotient: bool) -> PyResult<System> {
        let mut system = System::new(if is_quotient {
            SystemInput::Quotient(input.into_quotient())
        } else {
            SystemInput::Network(input.into_network()?)
        });
        system.reading = self.network_reading()?;
        system.reading.edges_per_link = self.number("edges_per_link", 1)?;
        system.coloring = self.coloring()?;
        system.sizes = self.sizes()?;
        system.kind = self.kind()?;
        system.out_degrees = self.out_degrees()?;
        system.weights = self.choice("weights")?;
        system.noise = self.get("noise", "a probability")?.unwrap_or(system.noise);
        Ok(system)
    }

    fn dynamics(&mut self) -> PyResult<Dynamics> {
        let named = self.get("model", "a name, a path, a model's text or a dict")?;
        let text = self.text("model_text")?;
        let model = text.map(ModelInput::Text).or(named.map(ModelInput::Named));
        let mut dynamics = Dynamics::new(model.ok_or_else(|| failed("input", "model= is needed"))?);
        let wanted = "a dict whose values are a number, one for each cluster, or \"@COLUMN\"";
        let parameters = self.take("parameters", wanted, |value| {
            let pairs = value.cast::<PyDict>().ok()?;
            pairs.iter().map(|(name, value)| parameter(&name, &value)).collect()
        })?;
        dynamics.parameters = parameters.unwrap_or_default();
        dynamics.time = self.get("time", "a number")?;
        dynamics.step = self.get("step", "a number")?;
        dynamics.seed = self.number("seed", 0)?;
        Ok(dynamics)
    }
}

/// The name, the summary and the text of each built-in model.
#[pyfunction]
pub(crate) fn models() -> Vec<(&'static str, &'static str, &'static str)> {
    BuiltIn::all().map(|model| (model.name, model.summary, model.text)).collect()
}

/// Beside the report: any network that was read, and the files.
#[pyfunction]
pub(crate) fn stability(
    call: Call,
    input: Input,
    is_quotient: bool,
    keywords: Given,
) -> PyResult<(String, Option<Network>, Vec<PathBuf>)> {
    let mut keywords = Keywords::new(keywords);
    let system = keywords.system(input, is_quotient)?;
    let mut request = api::FindStability::new(system, keywords.dynamics()?);
    request.sweep = keywords.take("sweep", "(name, first, last, points)", sweep)?;
    request.samples = keywords.number("samples", 1)?.unwrap_or(request.samples);
    request.output = keywords.outputs()?;
    keywords.finish()?;
    let report = call.run(move |context| api::stability(request, context))?;
    Ok((json(&report)?, report.network.map(Network::colored), report.written))
}

#[pyfunction]
pub(crate) fn simulate<'py>(
    call: Call<'py>,
    input: Input,
    is_quotient: bool,
    keywords: Given,
) -> PyResult<(Made, Arrays<'py>)> {
    let mut keywords = Keywords::new(keywords);
    let system = keywords.system(input, is_quotient)?;
    let mut request = api::Simulate::new(system, keywords.dynamics()?);
    let wanted = "\"near\", \"random\", a path, or an array with a row for each node";
    request.initial = keywords.take("initial", wanted, initial)?.unwrap_or_default();
    request.every = keywords.get("every", "a number")?;
    request.keep_states = keywords.switch("keep_states")?;
    request.output = keywords.outputs()?;
    request.colored = keywords.paths("colored")?;
    keywords.finish()?;
    let report = call.run(move |context| api::simulate(request, context))?;
    let text = json(&report)?;
    let py = call.show.py();
    let arrays = (
        report.found.into_pyarray(py),
        report.times.into_pyarray(py),
        report.states.into_pyarray(py),
    );
    Ok(((text, Network::found(report.network), report.written), arrays))
}
