//! The groups of keywords that several jobs share, each with its part of a request.

use fiberlift::api::options::Symmetry;
use fiberlift::api::{Coloring, Kind, OutDegrees, Outputs, Part, Reading, Sizes};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::call::failure;
use crate::keywords::Keywords;

impl Keywords<'_> {
    fn reading(&mut self) -> PyResult<Reading> {
        let mut reading = Reading::default();
        (reading.format, reading.transpose) =
            (self.text("input_format")?, self.switch("transpose")?);
        reading.rows = self.choice("rows")?;
        reading.source_column = self.place("source_column")?;
        reading.target_column = self.place("target_column")?;
        (reading.edge_type, reading.node_table) =
            (self.place("edge_type")?, self.get("node_table", "a path")?);
        (reading.header, reading.comments) = (self.answer("header")?, self.answer("comments")?);
        reading.delimiter = self.take("delimiter", "one character", |value| {
            value.extract().ok().filter(|found| !matches!(found, '"' | '\n' | '\r'))
        })?;
        (reading.encoding, reading.ignore_case) =
            (self.text("encoding")?, self.switch("ignore_case")?);
        (reading.sheet, reading.variable) = (self.place("sheet")?, self.text("variable")?);
        reading.weighted = self.switch("weighted")?;
        Ok(reading)
    }

    pub(crate) fn quotient_reading(&mut self) -> PyResult<Reading> {
        let mut reading = self.reading()?;
        reading.edges_per_link = self.number("edges_per_link", 1)?;
        Ok(reading)
    }

    pub(crate) fn network_reading(&mut self) -> PyResult<Reading> {
        let mut reading = self.reading()?;
        (reading.weight_column, reading.tolerance) =
            (self.place("weight_column")?, self.get("tolerance", "a number")?);
        reading.undirected = self.switch("undirected")?;
        let conditions =
            self.texts("where", "a condition such as \"Weight>=5\", or a list of them")?;
        reading.conditions = conditions
            .iter()
            .map(|text| text.parse())
            .collect::<fiberlift_io::Result<_>>()
            .map_err(failure)?;
        reading.drop_nodes = self.texts("drop_node", "a node or a list of them")?;
        reading.simplify = self.switch("simplify")?;
        reading.two_mode = self.switch("two_mode")?;
        reading.by_id = self.switch("by_id")?;
        reading.attributes = self.answer("attributes")?.unwrap_or(true);
        Ok(reading)
    }

    pub(crate) fn sizes(&mut self) -> PyResult<Sizes> {
        let mut sizes = Sizes::default();
        (sizes.given, sizes.minimal, sizes.grow) =
            (self.numbers("sizes")?, self.switch("minimal")?, self.switch("grow")?);
        (sizes.scale, sizes.nodes) = (self.number("scale", 1)?, self.number("nodes", 1)?);
        Ok(sizes)
    }

    pub(crate) fn kind(&mut self) -> PyResult<Kind> {
        let mut kind = Kind::default();
        kind.undirected = self.switch("undirected")?;
        kind.orbits = self.choice("symmetry")? == Some(Symmetry::Orbits);
        kind.connected = self.choice("connected")?;
        Ok(kind)
    }

    pub(crate) fn out_degrees(&mut self) -> PyResult<OutDegrees> {
        let text = self.text("out_degrees")?;
        text.map_or(Ok(OutDegrees::Random), |text| text.parse().map_err(failure))
    }

    pub(crate) fn coloring(&mut self) -> PyResult<Coloring> {
        let mut coloring = Coloring::default();
        coloring.sources = self.choice("sources")?.unwrap_or_default();
        coloring.direction = self.choice("direction")?.unwrap_or_default();
        coloring.also_start = self.texts("start", "the name of a column, or a list of them")?;
        coloring.start_colors = self.take("start_colors", "an array", |value| {
            Some(value.extract::<PyReadonlyArray1<u32>>().ok()?.as_array().to_vec())
        })?;
        coloring.start_values = self.get("start_values", "texts")?.unwrap_or_default();
        coloring.laplacian = self.switch("laplacian")?;
        coloring.depth = self.number("depth", 0)?;
        (coloring.approximate, coloring.clusters) =
            (self.switch("approximate")?, self.number("clusters", 1)?);
        Ok(coloring)
    }

    pub(crate) fn outputs(&mut self) -> PyResult<Outputs> {
        let mut output = Outputs::default();
        (output.paths, output.format) = (self.paths("output")?, self.text("format")?);
        output.settings = self.texts("set", "a dict such as {\"png.scale\": 4}")?;
        (output.force, output.keep_ids) = (self.switch("force")?, self.switch("keep_ids")?);
        Ok(output)
    }

    pub(crate) fn part(&mut self) -> PyResult<Option<Part>> {
        self.take("part", "\"I/N\" or (I, N), with I from 1 to N", |value| match value.extract() {
            Ok((index, count)) => Part::new(index, count).ok(),
            Err(_) => value.extract::<String>().ok()?.parse().ok(),
        })
    }
}
