//! Reading a file, with every value decoded.

use std::path::Path;

use anyhow::Result;

use super::{FAN, HOUSE, job, open_cascade_reading};
use crate::bench::{Basis, Comparison, Setup, Side};

pub(super) fn large_ifc(setup: &Setup) -> Result<Comparison> {
    let file = setup.large(HOUSE)?;
    let peers = vec![
        openbim_step(setup, &file),
        Side::peer(
            "ifc-lite-core",
            job(setup.rust_peer("peer-ifc-lite"), &[&file]),
        ),
        Side::peer(
            "IfcOpenShell",
            job(setup.python_peer("ifc_open_shell"), &[&"read", &file]),
        ),
    ];
    reading(setup, &file, peers)
}

pub(super) fn large_step(setup: &Setup) -> Result<Comparison> {
    let file = setup.large(FAN)?;
    let peers = vec![
        openbim_step(setup, &file),
        Side::peer("step-io", job(setup.rust_peer("peer-step-io"), &[&file])),
        open_cascade_reading(setup, &file),
    ];
    reading(setup, &file, peers)
}

/// Most of our time here goes to finding and loading the largest schema.
pub(super) fn small_step(setup: &Setup) -> Result<Comparison> {
    let file = setup.corpus("step/nist_ctc_01_ap242.stp");
    let comparison = reading(setup, &file, vec![open_cascade_reading(setup, &file)])?;
    Ok(Comparison {
        file_size: None,
        ..comparison
    })
}

fn openbim_step(setup: &Setup, file: &Path) -> Side {
    let program = setup.rust_peer("peer-openbim-step");
    Side::peer("openbim-step", job(program, &[&file]))
}

fn reading(setup: &Setup, file: &Path, peers: Vec<Side>) -> Result<Comparison> {
    let size = file.metadata()?.len();
    let name = file.file_name().unwrap_or_default().display();
    Ok(Comparison {
        title: format!("read {name}, {:.1} MB", size as f64 / 1e6),
        basis: Basis::SameWork,
        file_size: Some(size),
        ours: Side::ours("sdai info", setup.sdai_job("info", file)),
        others: peers,
    })
}
