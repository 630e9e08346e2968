//! Models: equations for one node, read from text.

mod file;
mod parser;

use crate::Error;
use crate::expression::{Binary, Expressions, Id, Term, Unary};

const BUILT_IN: [(&str, &str); 7] = [
    ("kuramoto", include_str!("../../models/kuramoto.toml")),
    ("rossler", include_str!("../../models/rossler.toml")),
    ("lorenz", include_str!("../../models/lorenz.toml")),
    ("hindmarsh-rose", include_str!("../../models/hindmarsh-rose.toml")),
    ("logistic", include_str!("../../models/logistic.toml")),
    ("optoelectronic", include_str!("../../models/optoelectronic.toml")),
    ("genes", include_str!("../../models/genes.toml")),
];

/// A model that comes with the crate. It is a model file like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// Its name, as in `rossler`.
    pub name: &'static str,
    /// One line about it: the first of its text.
    pub summary: &'static str,
    /// Its commented TOML.
    pub text: &'static str,
}

impl BuiltIn {
    /// All of them.
    pub fn all() -> impl Iterator<Item = BuiltIn> {
        BUILT_IN.into_iter().map(|(name, text)| {
            let summary = text.lines().next().unwrap_or_default().trim_start_matches("# ");
            BuiltIn { name, summary, text }
        })
    }

    /// The one of this name.
    pub fn named(name: &str) -> Result<BuiltIn, Error> {
        let found = BuiltIn::all().find(|model| model.name == name);
        found.ok_or_else(|| Error::unknown("built-in model", name, &BUILT_IN.map(|model| model.0)))
    }
}

/// The values of one parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// The same for every node.
    All(f64),
    /// One for each cluster.
    ByCluster(Vec<f64>),
    /// One for each node.
    ByNode(Vec<f64>),
}

impl From<f64> for Values {
    fn from(value: f64) -> Self {
        Values::All(value)
    }
}

/// The equations that every node follows, with the values of their parameters.
///
/// ```
/// let mut model = fiberlift_dynamics::Model::parse(r#"
///     time = "continuous"     # the default; with "discrete", equations give the next state
///     angles = []             # variables that are compared modulo 2π
///
///     [parameters]
///     coupling = 0.1
///
///     [equations]
///     x = "y + coupling * sum(x_j - x)"
///     y = "(1 - x^2) * y - x"
///
///     [initial]               # ranges of random starts; [0, 1] where none is given
///     x = [-2, 2]
/// "#)?;
/// model.set("coupling", 0.5)?;
/// assert_eq!(model.variables(), ["x", "y"]);
/// # Ok::<(), fiberlift_dynamics::Error>(())
/// ```
///
/// `sum(E)` adds `E` over a node's inputs, times each edge's weight. Inside it, `x` is the
/// receiver's and `x_j` the sender's, for variables and parameters alike. `sum(E, "inhibits")`
/// takes one edge type only. Expressions have `+ - * / ^`, `pi`, the time `t`, and
/// `sin cos tan tanh exp log sqrt abs min max`.
///
/// A variable's range under `[initial]` also tells its size, to which tolerances are relative.
#[derive(Clone, Debug)]
pub struct Model {
    is_discrete: bool,
    variables: Vec<String>,
    angles: Vec<bool>,
    parameters: Vec<String>,
    pub(crate) values: Vec<Values>,
    pub(crate) ranges: Vec<[f64; 2]>,
    /// The sets of edges that sums run over: those of one type, or all.
    pub(crate) layers: Vec<Option<String>>,
    expressions: Expressions,
    equations: Vec<Id>,
}

impl Model {
    fn empty() -> Self {
        Model {
            is_discrete: false,
            variables: Vec::new(),
            angles: Vec::new(),
            parameters: Vec::new(),
            values: Vec::new(),
            ranges: Vec::new(),
            layers: Vec::new(),
            expressions: Expressions::default(),
            equations: Vec::new(),
        }
    }

    /// Reads the TOML text of a model, within the [`limits`](crate::limits).
    pub fn parse(text: &str) -> Result<Model, Error> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        file::read(text).map_err(|mistake| mistake.located(text))
    }

    /// The [`BuiltIn`] model of this name.
    pub fn built_in(name: &str) -> Result<Model, Error> {
        Model::parse(BuiltIn::named(name)?.text)
    }

    /// Whether this is a map, whose equations give the next state, and not a flow.
    pub fn is_discrete(&self) -> bool {
        self.is_discrete
    }

    /// Whether the equations depend on the time.
    pub fn is_driven(&self) -> bool {
        let parts = self.expressions.parts(&self.equations, |_| false);
        parts.into_iter().any(|id| self.expressions.term(id) == Term::Time)
    }

    /// Whether `abs`, `min` or `max` takes both ends of an edge, as in `max(x_j - x, 0)`. Synchrony
    /// may then lie right on its kink, where no exponent tells what happens.
    pub fn has_kinked_coupling(&self) -> bool {
        let (expressions, equations) = self.bound(None);
        expressions.parts(&equations, |_| false).into_iter().any(|id| {
            let has_kink = matches!(
                expressions.term(id),
                Term::Unary(Unary::Abs, _) | Term::Binary(Binary::Min | Binary::Max, ..)
            );
            has_kink && expressions.ends(id).both()
        })
    }

    /// The variables of a node, in the order of their equations.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// For each variable, whether it is compared modulo 2π. Its states are not wrapped.
    pub fn angles(&self) -> &[bool] {
        &self.angles
    }

    /// The parameters and their values, in the order of the text.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Values)> {
        self.parameters.iter().map(String::as_str).zip(&self.values)
    }

    /// Gives a parameter other values. Their number is checked when a run starts.
    pub fn set(&mut self, parameter: &str, values: impl Into<Values>) -> Result<(), Error> {
        let index = self.parameter(parameter)?;
        let values = values.into();
        let numbers = match &values {
            Values::All(value) => std::slice::from_ref(value),
            Values::ByCluster(values) | Values::ByNode(values) => values,
        };
        if let Some(bad) = numbers.iter().find(|value| !value.is_finite()) {
            let message = format!("the parameter {parameter:?} must be a finite number, not {bad}");
            return Err(Error::Invalid(message));
        }
        self.values[index] = values;
        Ok(())
    }

    pub(crate) fn parameter(&self, name: &str) -> Result<usize, Error> {
        let index = self.parameters.iter().position(|known| known == name);
        index.ok_or_else(|| Error::unknown("parameter", name, &self.parameters))
    }

    /// The equations, with numbers in place of the parameters that all nodes share. A swept
    /// parameter takes the value that is given with its index.
    pub(crate) fn bound(&self, swept: Option<(usize, f64)>) -> (Expressions, Vec<Id>) {
        let mut expressions = self.expressions.clone();
        let equations = expressions.rebuild(&self.equations, |expressions, term| {
            let Term::Parameter(index, _) = term else {
                return expressions.insert(term);
            };
            match (swept, &self.values[index]) {
                (Some((swept, value)), _) if swept == index => expressions.number(value),
                (_, &Values::All(value)) => expressions.number(value),
                _ => expressions.insert(term),
            }
        });
        (expressions, equations)
    }

    /// How large each variable is, as far as its range of starts tells.
    pub(crate) fn scales(&self) -> Vec<Scale> {
        let scale = |(&[low, high], &is_angle): (&[f64; 2], &bool)| {
            let size = low.abs().max(high.abs());
            Scale { size: if is_angle || size == 0.0 { 1.0 } else { size }, is_angle }
        };
        self.ranges.iter().zip(&self.angles).map(scale).collect()
    }
}

/// What differences in one variable are measured against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub size: f64,
    pub is_angle: bool,
}

impl Scale {
    /// The size of the variable where it has this value. An angle does not grow with its turns.
    #[inline(always)]
    pub fn at(self, value: f64) -> f64 {
        if self.is_angle { self.size } else { self.size + value.abs() }
    }
}

/// A mistake at a byte of some text.
struct Mistake {
    at: usize,
    message: String,
}

impl Mistake {
    fn new(at: usize, message: impl Into<String>) -> Self {
        Mistake { at, message: message.into() }
    }

    fn too_many(at: usize, what: &str, limit: usize) -> Self {
        Mistake::new(at, format!("the model has too many {what}: the limit is {limit}"))
    }

    fn located(self, text: &str) -> Error {
        let before: String =
            text.char_indices().take_while(|&(at, _)| at < self.at).map(|(_, c)| c).collect();
        Error::Model {
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&character| character != '\n').count() + 1,
            message: self.message,
        }
    }
}
