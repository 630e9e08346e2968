//! When a dataset is checked against its record as it streams, and what that shows.

use std::ops::Range;
use std::path::PathBuf;

use fiberlift_core::Verdict;
use fiberlift_io::{LoadedQuotient, Part, Reading, counted, listed};

use super::rows::{Checked, check_rows};
use super::{Answer, Verify, VerifyReport, answer_of};
use crate::context::Run;
use crate::record::Record;
use crate::{Error, Kind, NetworkInput, QuotientInput, Result};

/// A dataset that records what it holds.
pub(super) struct Dataset {
    folder: PathBuf,
    record: Record,
    /// Whether the request names a quotient. It then claims only an expansion, and not these rows.
    is_claim_named: bool,
}

impl Dataset {
    /// The request's network, if it is such a dataset.
    pub(super) fn of(request: &Verify, run: &mut Run) -> Result<Option<Self>> {
        let is_claim_named = !matches!(request.quotient, QuotientInput::Recorded);
        let needs_record = !is_claim_named || request.part.is_some();
        let mut dataset = None;
        if let NetworkInput::Path(folder) = &request.network {
            dataset = match Record::read(run, folder) {
                Err(Error::Failed(_)) if !needs_record => None,
                read => read?.map(|record| Self { folder: folder.clone(), record, is_claim_named }),
            };
            if needs_record && !folder.exists() {
                // The reader has the words for a missing file and for a URL.
                run.network(request.network.clone(), &request.reading)?;
            }
        }
        if dataset.is_none() && request.part.is_some() {
            return Err(Error::refused(
                "`part` needs the folder of a dataset that records its quotient",
            ));
        }
        Ok(dataset)
    }

    /// Adds the recorded kind to the request's, and returns the recorded quotient.
    pub(super) fn complete(&self, request: &mut Verify, run: &mut Run) -> LoadedQuotient {
        let Reading { format, transpose, edges_per_link, .. } = &request.quotient_reading;
        let for_named_quotients = [
            ("quotient_format", format.is_some()),
            ("transpose_quotient", *transpose),
            ("edges_per_link", edges_per_link.is_some()),
        ];
        for (option, _) in for_named_quotients.iter().filter(|(_, is_set)| *is_set) {
            run.warn(format!("`{option}` has no effect, since no quotient is named"));
        }
        request.kind = joined(request.kind, self.record.kind);
        request.reading.weighted |= self.record.plan.weights.is_some();
        self.record.loaded.clone()
    }

    /// The report, unless the request asks what only the whole network in memory can show.
    pub(super) fn verify(
        &self,
        request: &Verify,
        claimed: &LoadedQuotient,
        run: &mut Run,
    ) -> Result<Option<VerifyReport>> {
        if let Some(difference) = self.difference(request, claimed) {
            if request.part.is_some() {
                return Err(Error::refused(format!(
                    "`part` is checked against what the dataset records, but {difference}"
                )));
            }
            if !self.is_claim_named {
                run.note(format!("{difference}, so the dataset is loaded, and its rows are not compared with those that were drawn"));
            }
            return Ok(None);
        }
        // A named claim is proved from the rows alone, or else left to the loaded network.
        let must_prove = self.is_claim_named && request.part.is_none();
        if must_prove && (request.kind.orbits || request.kind.connected.is_some()) {
            return Ok(None);
        }
        let parts = self.parts_in(request.part, run);
        let checked = match check_rows(&self.folder, &self.record, parts, run) {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Ok(checked) if checked.verdict == Verdict::Yes && checked.is_simple => checked,
            _ if must_prove => return Ok(None),
            other => other?,
        };
        if self.is_claim_named {
            let undirected = self.record.kind.undirected;
            Kind { undirected, ..request.kind }.compare_direction(&claimed.quotient, run);
        }
        Ok(Some(self.report(checked, request.kind, run)))
    }

    /// How the request differs from the record.
    fn difference(&self, request: &Verify, claimed: &LoadedQuotient) -> Option<&'static str> {
        let Record { kind, plan, loaded, sizes, .. } = &self.record;
        if request.multigraph || request.laplacian || !request.start.is_empty() {
            return Some("the claim is a weaker one");
        }
        if !is_plain(&request.reading) {
            return Some("options for reading are given");
        }
        if claimed.quotient != loaded.quotient {
            return Some("the quotient is another");
        }
        if joined(request.kind, *kind) != *kind
            || request.reading.undirected && !kind.undirected
            || request.reading.weighted && plan.weights.is_none()
        {
            return Some("another kind of network is claimed");
        }
        let claimed_kind = Kind { undirected: kind.undirected, ..request.kind };
        let chosen = request.sizes.choose(claimed, claimed_kind);
        (!chosen.is_ok_and(|chosen| chosen.sizes == *sizes)).then_some("other sizes are claimed")
    }

    /// The numbers of the dataset's parts that make up a share of them.
    fn parts_in(&self, share: Option<Part>, run: &mut Run) -> Range<u64> {
        let parts = self.record.file.parts;
        let Some(share) = share else { return 1..parts + 1 };
        let bound = |index: u64| {
            1 + (u128::from(parts) * u128::from(index)).div_ceil(share.count().into()) as u64
        };
        let own = bound(share.index() - 1)..bound(share.index());
        if own.is_empty() {
            run.note(format!(
                "the dataset has only {}, and none is in this share",
                counted(parts, "part")
            ));
        }
        own
    }

    fn report(&self, checked: Checked, claimed: Kind, run: &mut Run) -> VerifyReport {
        let Checked { mut verdict, nodes, edges, is_counted, is_simple, read } = checked;
        if self.record.plan.is_noisy() {
            run.note("the dataset was drawn with noise, which an expansion does not have");
            if verdict == Verdict::Yes && !is_counted {
                verdict = Verdict::Open(
                    "the rows are those that were drawn, but each node's edges were not counted"
                        .into(),
                );
            }
        }
        let untested = [
            ("balanced", !is_counted),
            ("simple", !is_simple),
            ("connected", claimed.connected.is_some()),
            ("made of orbits", claimed.orbits),
        ];
        let untested: Vec<_> =
            untested.iter().filter(|claim| claim.1).map(|claim| claim.0).collect();
        if verdict == Verdict::Yes && !untested.is_empty() && nodes + edges > 0 {
            run.note(format!(
                "the rows are those that were drawn; that alone shows the network to be {}",
                listed(untested)
            ));
        }
        let (verdict, node, reason) = answer_of(verdict);
        VerifyReport {
            valid: verdict == Answer::Yes,
            verdict,
            nodes,
            edges,
            node: node.map(|node| (node + 1).to_string()),
            node_number: node,
            reason,
            directed: !self.record.kind.undirected,
            read,
            streamed: true,
            notices: Vec::new(),
        }
    }
}

/// All that is asked, and what else is recorded.
fn joined(asked: Kind, recorded: Kind) -> Kind {
    Kind {
        undirected: asked.undirected || recorded.undirected,
        orbits: asked.orbits || recorded.orbits,
        connected: asked.connected.or(recorded.connected),
    }
}

/// Whether the rows are to be taken as they stand.
fn is_plain(reading: &Reading) -> bool {
    let mut plain = Reading::default();
    plain.weighted = reading.weighted;
    plain.undirected = reading.undirected;
    plain.attributes = reading.attributes;
    plain.by_id = reading.by_id;
    plain.threads = reading.threads;
    // Unlike a list of the options, the whole cannot miss one that is added later.
    format!("{plain:?}") == format!("{reading:?}")
}
