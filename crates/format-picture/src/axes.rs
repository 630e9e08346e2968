//! The range and the ticks of one axis of a plot.

/// An axis has about so many ticks.
const TICKS: f64 = 6.0;
/// The share of the range that is left free at each end of a padded axis.
const PADDING: f64 = 0.05;

pub(crate) struct Axis {
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    /// An axis for the finite ones of these values. `is_whole` keeps its ticks to whole numbers.
    pub(crate) fn new(values: impl Iterator<Item = f64>, is_padded: bool, is_whole: bool) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let finite = values.filter(|value| value.is_finite());
        let (mut low, mut high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        if low > high {
            (low, high) = (0.0, 1.0);
        }
        // Labels could not tell the ticks of a narrower range apart.
        let is_a_point = high - low <= 1e-9 * high.abs().max(low.abs());
        let margin = match (is_a_point, is_padded) {
            (true, _) => (0.1 * high.abs()).max(0.5),
            (false, true) => PADDING * (high - low),
            (false, false) => 0.0,
        };
        let rough = (high - low + 2.0 * margin) / TICKS;
        let power = libm::pow(10.0, libm::log10(rough).floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| 1.4 * factor * power >= rough);
        let step = factor.unwrap_or(10.0) * power;
        Self {
            low: low - margin,
            high: high + margin,
            step: if is_whole { step.max(1.0) } else { step },
        }
    }

    /// Where a value lies, from 0 at the low end to 1 at the high one.
    pub(crate) fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// The round values on the axis, each with its label.
    pub(crate) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let first = (self.low / self.step - 1e-9).ceil() as i64;
        let last = (self.high / self.step + 1e-9).floor() as i64;
        let digits = (-libm::log10(self.step).floor()).max(0.0) as usize;
        let is_plain = (1e-5..1e6).contains(&self.step);
        (first..=last).map(move |index| {
            let value = index as f64 * self.step;
            let label = match index {
                _ if is_plain => format!("{value:.digits$}"),
                0 => "0".into(),
                _ => format!("{value:.2e}"),
            };
            (value, label.replace('-', "−"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> Vec<String> {
        Axis::new(values.iter().copied(), false, false).ticks().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_for_any_range() {
        assert_eq!(labels(&[0.0, 3.0]), ["0.0", "0.5", "1.0", "1.5", "2.0", "2.5", "3.0"]);
        assert_eq!(labels(&[-25.0, f64::NAN, 31.0]), ["−20", "−10", "0", "10", "20", "30"]);
        for values in [&[][..], &[7.0], &[0.0], &[-1e300, 1e300], &[1e-300, 2e-300]] {
            assert!((3..12).contains(&labels(values).len()), "{values:?}");
        }
    }
}
