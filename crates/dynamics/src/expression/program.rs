//! Expressions as a list of instructions, each of which works on a whole block of values.

use foldhash::HashMap;

use super::{Binary, Expressions, Id, Term, Unary, sine};
use crate::vectors::vectorized;

#[derive(Clone, Copy, Debug)]
enum Operand {
    Register(usize),
    /// A variable, read where it lies in the block's state.
    State(usize),
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Fill(f64),
    Unary(Unary, Operand),
    Binary(Binary, Operand, Operand),
    NumberLeft(Binary, f64, Operand),
    NumberRight(Binary, Operand, f64),
}

/// A register is a run of `len` values, one for each node or edge of a block. The caller fills
/// the first registers with the inputs.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Each operation with the register of its result, which is never one of its operands.
    instructions: Vec<(Operation, usize)>,
    outputs: Vec<Operand>,
    registers: usize,
}

impl Program {
    /// Variables that are not among the `inputs` are read from the state.
    pub fn new(expressions: &Expressions, inputs: &[Id], outputs: &[Id]) -> Self {
        let mut given: HashMap<Id, Operand> =
            inputs.iter().copied().zip((0..).map(Operand::Register)).collect();
        let mut computed = expressions.parts(outputs, |id| given.contains_key(&id));
        for &id in &computed {
            if let Term::Variable(index, _) = expressions.term(id) {
                given.entry(id).or_insert(Operand::State(index));
            }
        }
        computed.retain(|id| !given.contains_key(id));
        computed.retain(|id| expressions.value(*id).is_none() || outputs.contains(id));
        let mut last_use = HashMap::<Id, Id>::default();
        for &id in &computed {
            last_use.extend(expressions.term(id).operands().map(|operand| (operand, id)));
        }
        for output in outputs {
            last_use.remove(output);
        }

        let mut places = given;
        let mut registers = inputs.len();
        let mut free = Vec::new();
        let mut instructions = Vec::new();
        for id in computed {
            let term = expressions.term(id);
            let operation = match term {
                Term::Unary(operator, a) => Operation::Unary(operator, places[&a]),
                Term::Binary(operator, a, b) => match [a, b].map(|id| expressions.value(id)) {
                    [Some(a), _] => Operation::NumberLeft(operator, a, places[&b]),
                    [_, Some(b)] => Operation::NumberRight(operator, places[&a], b),
                    _ => Operation::Binary(operator, places[&a], places[&b]),
                },
                _ => Operation::Fill(expressions.value(id).expect("names and sums are inputs")),
            };
            let result = free.pop().unwrap_or(registers);
            registers = registers.max(result + 1);
            places.insert(id, Operand::Register(result));
            instructions.push((operation, result));
            for operand in term.operands().filter(|operand| last_use.get(operand) == Some(&id)) {
                if let Some(Operand::Register(register)) = places.remove(&operand) {
                    free.push(register);
                }
            }
        }
        Program { instructions, outputs: outputs.iter().map(|id| places[id]).collect(), registers }
    }

    /// Room for all registers.
    #[inline]
    pub fn registers<'a>(&self, memory: &'a mut Vec<f64>, len: usize) -> &'a mut [f64] {
        if memory.len() < self.registers * len {
            memory.resize(self.registers * len, 0.0);
        }
        memory
    }

    /// The outputs, after [`Program::run`].
    #[inline]
    pub fn outputs<'a>(
        &self,
        registers: &'a [f64],
        state: &'a [f64],
        len: usize,
    ) -> impl Iterator<Item = &'a [f64]> {
        self.outputs.iter().map(move |&output| match output {
            Operand::Register(register) => &registers[register * len..][..len],
            Operand::State(variable) => &state[variable * len..][..len],
        })
    }

    pub fn run(&self, registers: &mut [f64], state: &[f64], len: usize) {
        vectorized!({
            for &(operation, result) in &self.instructions {
                execute(operation, result, registers, state, len);
            }
        });
    }
}

#[inline(always)]
fn execute(operation: Operation, result: usize, registers: &mut [f64], state: &[f64], len: usize) {
    let (before, rest) = registers.split_at_mut(result * len);
    let (out, after) = rest.split_at_mut(len);
    let read = |operand: Operand| match operand {
        Operand::State(variable) => &state[variable * len..][..len],
        Operand::Register(register) if register < result => &before[register * len..][..len],
        Operand::Register(register) => &after[(register - result - 1) * len..][..len],
    };
    match operation {
        Operation::Fill(value) => out.fill(value),
        Operation::Unary(operator @ (Unary::Sin | Unary::Cos), a) => {
            sine::apply(operator, read(a), out);
        }
        Operation::Unary(operator, a) => {
            let values = read(a).iter().copied();
            match operator {
                Unary::Negate => store(out, values.map(|a| -a)),
                Unary::Abs => store(out, values.map(f64::abs)),
                _ => store(out, values.map(|a| operator.apply(a))),
            }
        }
        Operation::Binary(operator, a, b) => {
            combine(operator, out, read(a).iter().zip(read(b)).map(|(&a, &b)| (a, b)));
        }
        Operation::NumberLeft(operator, a, b) => {
            combine(operator, out, read(b).iter().map(|&b| (a, b)));
        }
        Operation::NumberRight(operator, a, b) => {
            combine(operator, out, read(a).iter().map(|&a| (a, b)));
        }
    }
}

/// The common operators get a loop of their own, which runs on vector instructions.
#[inline(always)]
fn combine(operator: Binary, out: &mut [f64], pairs: impl Iterator<Item = (f64, f64)>) {
    match operator {
        Binary::Add => store(out, pairs.map(|(a, b)| a + b)),
        Binary::Subtract => store(out, pairs.map(|(a, b)| a - b)),
        Binary::Multiply => store(out, pairs.map(|(a, b)| a * b)),
        Binary::Divide => store(out, pairs.map(|(a, b)| a / b)),
        Binary::Gate => store(out, pairs.map(|(a, b)| Binary::Gate.apply(a, b))),
        _ => store(out, pairs.map(|(a, b)| operator.apply(a, b))),
    }
}

#[inline(always)]
fn store(out: &mut [f64], values: impl Iterator<Item = f64>) {
    for (place, value) in out.iter_mut().zip(values) {
        *place = value;
    }
}
