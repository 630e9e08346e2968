//! The text of models: what it means, its derivatives, and its mistakes.

use std::sync::mpsc;
use std::time::Duration;

use fiberlift_core::Control;
use fiberlift_dynamics::{
    BuiltIn, Error, Initial, Model, SimulateOptions, Values, limits, stability,
};

use crate::support::*;

/// One iteration of a map on two nodes that hear each other.
fn iterate(model: &Model, states: [f64; 2]) -> Vec<f64> {
    let mut options = SimulateOptions::default();
    options.time = Some(1.0);
    options.initial = Initial::Given(states.to_vec());
    record(&pair(), model, &options).1.pop().unwrap().1
}

fn complaint(text: &str) -> String {
    Model::parse(text).unwrap_err().to_string()
}

#[test]
fn expressions_mean_what_they_do_in_mathematics() {
    let x = 0.7_f64;
    let x_j = 0.2_f64;
    let cases = [
        ("-x^2", -(x * x)),
        ("2^3^x", 2_f64.powf(3_f64.powf(x))),
        ("x^-3 + x^0 + x^0.5", x.powi(-3) + 1.0 + x.sqrt()),
        ("1 - x - 2 / x / 4", 1.0 - x - 0.5 / x),
        ("+1.5e-1 * .5 - -x * pi", 0.075 + x * std::f64::consts::PI),
        ("tan(x) + tanh(x) * exp(-x) - log(x)", x.tan() + x.tanh() * (-x).exp() - x.ln()),
        ("abs(-x) + 2 * min(x, 1) + 4 * max(x, 1)", 3.0 * x + 4.0),
        ("sum(2) + sum(x) + sum(g_j)", 3.0 + x),
        ("sum(cos(2 * (x - x_j) + 1))", (2.0 * (x - x_j) + 1.0).cos()),
        ("sum(-sin((x_j^2 + x) / 3) * x_j / x)", -((x_j * x_j + x) / 3.0).sin() * x_j / x),
        ("sum((x_j - x)^3 + exp(x_j - x))", (x_j - x).powi(3) + (x_j - x).exp()),
        ("sum(x / (1 + x_j) - (x - x_j) / x_j)", x / (1.0 + x_j) - (x - x_j) / x_j),
        ("sum(x_j) * sum(x_j^2) - sum(sin(x_j * x))", x_j.powi(3) - (x_j * x).sin()),
    ];
    for (text, expected) in cases {
        let found = iterate(&equation("discrete", text), [x, x_j])[0];
        assert!((found - expected).abs() < 1e-14, "{text}: {found} is not {expected}");
    }
}

#[test]
fn derivatives_agree_with_finite_differences() {
    let functions = [
        "sin(2 * x) * cos(x)",
        "tan(x) / (1 + x^2)",
        "tanh(x) - exp(-x)",
        "log(x) * sqrt(x)",
        "abs(x - 1) + abs(3 * x)",
        "min(x, 2 * x) + max(x^3, 0.1)",
        "x^x + 2^x + x^2.5",
        "1 / x^2",
        "sum(x_j^x)",
        "sum(sin(x_j - x - 1))",
        "exp(sum(x_j * x)) / sum(1 + x_j)",
        "sum(max(x_j^2, x / 9))",
    ];
    for function in functions {
        // A map with the fixed point 0.6, whose transverse multiplier is that of the function.
        let value =
            |shift: f64| iterate(&equation("discrete", function), [0.6 + shift, 0.6 - shift])[0];
        let slope = (value(1e-6) - value(-1e-6)) / 2e-6;
        let map = equation("discrete", &format!("0.6 + 0.01 * ({function} - {})", value(0.0)));
        let found = stability(&pair(), &map, &options(Some(100.0), None), &Control::default());
        let multiplier = 100.0 * found.unwrap().exponent.unwrap().exp();
        assert!(
            (multiplier - slope.abs()).abs() < 1e-6,
            "{function}: {multiplier} is not |{slope}|"
        );
    }
}

#[test]
fn mistakes_have_a_place_and_advice() {
    let cases = [
        ("x = 'omga * x'", "line 4, column 6", "did you mean \"omega\"?"),
        ("x = 'x + sine(x)'", "line 4, column 10", "did you mean \"sin\"?"),
        ("x = 'x_j'", "line 4, column 6", "inside sum"),
        ("x = 'sum(x_j - x_i)'", "line 4, column 16", "just \"x\""),
        ("x = 'sum(sum(x))'", "line 4, column 10", "inside another"),
        ("x = '2 x'", "line 4, column 8", "with \"*\""),
        ("x = 'x ** 2'", "line 4, column 9", "with \"^\""),
        ("x = '1 + (x'", "line 4, column 10", "never closed"),
        ("x = 'x +'", "line 4, column 9", "ends"),
        ("x = 'min(x)'", "line 4, column 11", "second argument"),
        ("x = 'sum(x, a)'", "line 4, column 13", "in quotes"),
        ("x = \"sum(x, \\\"a\\\") + y\"", "line 4, column 22", "\"y\""),
        ("\"θ\" = '''\nθ +\n θ * ?'''", "line 6, column 6", "found \"?\""),
        ("t = '1'", "line 4, column 1", "the time"),
        ("omega = '1'", "line 2, column 1", "variable already"),
        ("x = 1", "line 4, column 5", "in quotes"),
        ("x = 'x'\ntime = 'discrete'", "line 5, column 1", "at the top"),
        ("x = 'x'\n[initials]", "line 5, column 2", "did you mean \"initial\"?"),
        ("x = 'x'\n[initial]\nx = [2, 1]", "line 6, column 5", "lower end"),
        ("x = 'x", "line 4", "string"),
        ("", "line 1, column 1", "needs [equations]"),
    ];
    for (equations, place, advice) in cases {
        let found = complaint(&format!("[parameters]\nomega = 1\n[equations]\n{equations}"));
        assert!(found.starts_with(place) && found.contains(advice), "{equations}: {found}");
    }
    assert!(complaint("version = 2\nnews = 1").contains("only version 1"));
    assert!(
        Model::built_in("rosler").unwrap_err().to_string().contains("did you mean \"rossler\"?")
    );
}

#[test]
fn limits_hold_and_what_is_within_them_runs() {
    let nested = |depth| format!("{}x{}", "sin(".repeat(depth), ")".repeat(depth));
    let long = |terms| format!("x{}", "+x".repeat(terms));
    let text = |right_side: String| format!("equations.x = '{right_side}'");
    assert!(complaint(&text(nested(limits::NESTING + 1))).contains("nested more than"));
    assert!(complaint(&text("-".repeat(100_000))).contains("nested more than"));
    assert!(complaint(&text(long(limits::TOKENS / 2))).contains("too many"));
    assert!(complaint(&text("sum(x)+".repeat(limits::SUMS + 1))).contains("too many sums"));
    assert!(complaint(&" ".repeat(limits::TEXT + 1)).contains("too many bytes"));
    let terms = limits::TOKENS / 2 - 1;
    assert_eq!(iterate(&equation("discrete", &long(terms)), [1.0, 0.0]), [terms as f64 + 1.0, 0.0]);
    let expected = (0..limits::NESTING).fold(1.0_f64, |x, _| x.sin());
    assert_near(
        iterate(&equation("discrete", &nested(limits::NESTING)), [1.0; 2])[0],
        expected,
        1e-14,
    );
}

/// Cancels a run that is sent to it, unless `None` follows in time. An equation such as
/// `sin(1e308 * x)` is mere noise, and needs steps so short that it would run for hours.
fn watchdog() -> mpsc::Sender<Option<Control>> {
    const DEADLINE: Duration = Duration::from_secs(5);
    let (sender, runs) = mpsc::channel::<Option<Control>>();
    std::thread::spawn(move || {
        for control in runs.iter().flatten() {
            if runs.recv_timeout(DEADLINE).is_err() {
                control.cancel();
            }
        }
    });
    sender
}

/// Damages the built-in models at random. Each must be refused with a place, or run.
fn fuzz(rounds: usize) {
    const PIECES: [&str; 24] = [
        "(", ")", "sum(", "_j", "^", "-", "*", "/", ",", "'", "\"", "\\", "\n", "θ", "1e308", "0",
        "t", "[", "min(x,", "sqrt(x)*", "\\u00e9", "\"\"\"", "x_j/", "^0.3",
    ];
    let models: Vec<BuiltIn> = BuiltIn::all().collect();
    let mut dice = Dice(3);
    let (mut ran, mut stopped) = (0, 0);
    let running = watchdog();
    for _ in 0..rounds {
        let lines = models[dice.below(models.len())].text.lines();
        let mut text: Vec<char> = lines
            .filter(|line| !line.starts_with('#'))
            .collect::<Vec<_>>()
            .join("\n")
            .chars()
            .collect();
        for _ in 0..=dice.below(3) {
            let start = dice.below(text.len());
            let end = text.len().min(start + dice.below(3));
            text.splice(start..end, PIECES[dice.below(PIECES.len())].chars());
        }
        let text: String = text.into_iter().collect();
        match Model::parse(&text) {
            Err(Error::Model { line, column, .. }) => {
                let length = text.split('\n').nth(line - 1).unwrap().chars().count();
                assert!(column <= length + 1, "{text}");
            }
            Err(other) => panic!("{other}"),
            Ok(model) => {
                let time = if model.is_discrete() { 20.0 } else { 0.01 };
                let control = Control::default();
                running.send(Some(control.clone())).unwrap();
                let found = stability(&pair(), &model, &options(Some(time), None), &control);
                running.send(None).unwrap();
                stopped += usize::from(control.check().is_err());
                let exponent = found.ok().and_then(|found| found.exponent);
                assert!(exponent.is_none_or(f64::is_finite), "{text}");
                ran += usize::from(exponent.is_some());
            }
        }
    }
    assert!(ran > rounds / 100);
    assert!(stopped <= rounds / 10_000, "{stopped} runs had to be stopped");
}

#[test]
fn damaged_models_are_refused_or_run() {
    fuzz(2000);
}

#[test]
#[ignore = "`cargo xtask slow` runs it"]
fn many_damaged_models_are_refused_or_run() {
    fuzz(1_000_000);
}

#[test]
fn parameters_may_differ_by_node_and_are_checked() {
    let mut model = equation("discrete", "g + 10 * sum(g_j)");
    model.set("g", Values::ByNode(vec![1.0, 2.0])).unwrap();
    assert_eq!(iterate(&model, [0.0; 2]), [21.0, 12.0]);
    let refusal = |model: &Model| {
        stability(&pair(), model, &options(None, None), &Control::default())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&model).contains("nodes 1 and 2 differ in the parameter \"g\""));
    model.set("g", Values::ByCluster(vec![1.0, 2.0])).unwrap();
    assert!(refusal(&model).contains("has 2 values, but needs 1"));
    assert!(model.set("g", f64::NAN).is_err());
    assert!(model.set("h", 1.0).is_err());
}
