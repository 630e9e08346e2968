//! The jobs as functions.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use fiberlift::api::{
    self, Context, Control, Error, Expand, FindQuotient, Graph, Network, Notice, QuotientInput,
    Verify,
};

use crate::support::Scratch;

fn paper() -> Expand {
    let mut request = Expand::new(QuotientInput::Matrix("0 3 2; 2 0 1; 0 1 0".into()));
    (request.sizes.given, request.seed) = (Some(vec![20_000]), Some(1));
    request
}

#[test]
fn reports_own_their_data_and_need_no_files() {
    let drawn = api::expand(paper(), &Context::default()).unwrap();
    let graph = std::thread::spawn(move || Graph::from_network(&*drawn.network.unwrap()))
        .join()
        .unwrap()
        .unwrap();
    let found = api::quotient(FindQuotient::new(graph.clone()), &Context::default()).unwrap();
    let quotient =
        QuotientInput::Loaded(found.network.quotient().clone(), Some(found.network.sizes().into()));
    assert_eq!((found.clusters, found.edges), (3, 180_000));
    assert!(api::verify(Verify::new(graph, quotient), &Context::default()).unwrap().valid);
}

#[test]
fn notices_are_values_and_name_no_flag() {
    let heard = Mutex::new(Vec::new());
    let listener = |notice: &Notice| heard.lock().unwrap().push(notice.clone());
    let mut context = Context::default();
    context.listener = Some(&listener);
    let report =
        api::expand(Expand::new(QuotientInput::Matrix("0 1; 1 0".into())), &context).unwrap();
    assert!(
        matches!(&report.notices[..], [Notice::Warning(_)])
            && report.notices == *heard.lock().unwrap()
    );

    let mut request = paper();
    request.sizes.given = Some(vec![1]);
    let message = api::expand(request, &context).err().unwrap().to_string();
    assert!(message.ends_with("`sizes=2,3,2` would work, and `grow` chooses them"), "{message}");
}

#[test]
fn a_job_reports_progress_and_leaves_nothing_when_cancelled() {
    static DONE: AtomicU64 = AtomicU64::new(0);
    static RUNNING: Mutex<Option<Control>> = Mutex::new(None);
    let scratch = Scratch::new();
    let (before, mut request, mut context) = (scratch.files("."), paper(), Context::default());
    request.output.paths.push(scratch.path("new/net.csv"));
    context.control = Control::watched(|progress| {
        DONE.store(progress.done, Ordering::Relaxed);
        RUNNING.lock().unwrap().iter().for_each(Control::cancel);
    });
    *RUNNING.lock().unwrap() = Some(context.control.clone());
    assert!(matches!(api::expand(request, &context), Err(Error::Cancelled)));
    assert!((1..180_000).contains(&DONE.load(Ordering::Relaxed)) && scratch.files(".") == before);
    assert!(matches!(
        api::quotient(
            FindQuotient::new(&*crate::support::in_checkout("docs/examples/genes.csv")),
            &context
        ),
        Err(Error::Cancelled)
    ));
}

/// The names of stored parts hold a digest of this text.
#[test]
fn recipes_never_change() {
    let recipe = |change: fn(&mut Expand)| {
        let mut request = Expand::new(QuotientInput::Matrix("2".into()));
        request.sizes.given = Some(vec![8]);
        change(&mut request);
        api::expand(request, &Context::default()).unwrap().recipe
    };
    assert_eq!(recipe(|_| {}), "orbits false, connected None");
    assert_eq!(recipe(|request| request.kind.undirected = true), "orbits false, connected None");
    assert_eq!(recipe(|request| request.kind.orbits = true), "orbits true, connected None");
    assert_eq!(
        recipe(|request| request.kind.connected = Some(api::Connectivity::Weak)),
        "orbits false, connected Some(Weak)"
    );
    assert_eq!(
        recipe(|request| request.kind.connected = Some(api::Connectivity::Strong)),
        "orbits false, connected Some(Strong)"
    );
    assert_eq!(
        recipe(|request| request.out_degrees = api::OutDegrees::Even),
        "orbits false, connected None, even"
    );
    assert_eq!(
        recipe(|request| {
            request.weights = Some(api::Split::Random);
            request.noise = 0.25;
            request.out_degrees = api::OutDegrees::PowerLaw(2.5);
        }),
        "orbits false, connected None, random weights, noise 3fd0000000000000, power law 4004000000000000"
    );
}
