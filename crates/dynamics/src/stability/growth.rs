//! From the growth of each group in batches of time to an exponent with an error.

/// A run is cut into so many batches, of which the first fifth is dropped as a transient.
pub(super) const BATCHES: usize = 20;
pub(super) const DROPPED: usize = 4;
/// Student's t for 95% and the 15 degrees of freedom of the batches that are left.
const STUDENT: f64 = 2.13;
/// Neutral offsets may grow like a power of time, so a factor of e² over a run is no evidence.
const NEUTRAL_GROWTH: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub exponent: f64,
    /// The part of the error that is due to chance.
    pub statistical: f64,
    /// The part that is due to the steps and to the finite time.
    pub systematic: f64,
}

impl Estimate {
    pub fn error(&self) -> f64 {
        self.statistical + self.systematic
    }

    pub fn is_decided(&self) -> bool {
        self.exponent.abs() > self.error()
    }
}

pub(super) struct Growth {
    /// The logarithm of each group's growth in each batch.
    logs: Vec<[f64; BATCHES]>,
    durations: [f64; BATCHES],
    /// The batch that is being filled.
    pub batch: usize,
}

impl Growth {
    pub fn new(groups: usize) -> Self {
        Growth { logs: vec![[0.0; BATCHES]; groups], durations: [0.0; BATCHES], batch: 0 }
    }

    pub fn add(&mut self, group: usize, log: f64) {
        self.logs[group][self.batch] += log;
    }

    pub fn end_batch(&mut self, duration: f64) {
        self.durations[self.batch] = duration;
        self.batch += 1;
    }

    /// Joins the batches in pairs, which makes room for a run of twice the length.
    pub fn halve(&mut self) {
        for batches in self.logs.iter_mut().chain([&mut self.durations]) {
            let joined = |index: usize| batches.iter().skip(2 * index).take(2).sum();
            *batches = std::array::from_fn(joined);
        }
        self.batch = BATCHES / 2;
    }

    /// By the method of batch means.
    pub fn estimate(&self, group: usize) -> Estimate {
        let logs = &self.logs[group][DROPPED..];
        let durations = &self.durations[DROPPED..];
        let time: f64 = durations.iter().sum();
        let exponent = logs.iter().sum::<f64>() / time;
        let residuals = logs.iter().zip(durations).map(|(log, duration)| log - exponent * duration);
        let squares: f64 = residuals.map(|residual| residual * residual).sum();
        let count = logs.len() as f64;
        Estimate {
            exponent,
            statistical: STUDENT * (squares * count / (count - 1.0)).sqrt() / time,
            systematic: NEUTRAL_GROWTH / time,
        }
    }
}
