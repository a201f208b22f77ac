//! The plies of DEFI_COMPOSITE, which AFFE_MATERIAU puts on shells.
//!
//! code_aster computes each value at its true height in its ply, although CREA_TABLE spaces the layers evenly.

use std::collections::HashMap;

use super::call::Factor;
use super::meshes::{Kind, Timeline};
use super::script::Script;
use crate::base::error::{Context, Error, Result, ensure};
use crate::model::Shell;

/// The rank of the DEFI_COMPOSITE on each cell that has one.
pub(super) type Composites = HashMap<u32, usize>;

/// What is on the cells when `characteristics` is computed with. `material` is the AFFE_MATERIAU, if that is known.
pub(super) fn composites(
    script: &Script,
    timeline: &Timeline,
    characteristics: usize,
    material: Option<usize>,
) -> Composites {
    if script.calls_of("DEFI_COMPOSITE").is_empty() {
        return Composites::new();
    }
    let materials = material.map_or_else(|| materials_with(script, characteristics), |material| vec![material]);
    let read = || {
        ensure!(!materials.is_empty(), "no AFFE_MATERIAU is found for the model");
        let first = assigned_by(script, timeline, materials[0])?;
        for &other in &materials[1..] {
            let stacks = |composites: &Composites| -> HashMap<u32, _> {
                composites.iter().map(|(&cell, &rank)| (cell, thicknesses(script, rank).ok())).collect()
            };
            ensure!(
                stacks(&assigned_by(script, timeline, other)?) == stacks(&first),
                "the AFFE_MATERIAU at {} and at {} differ in them, and no field says which is meant",
                script.calls[materials[0]].line,
                script.calls[other].line
            );
        }
        Ok(first)
    };
    read().unwrap_or_else(|error: Error| {
        warn_of_even_layers(script, error.message());
        Composites::new()
    })
}

fn warn_of_even_layers(script: &Script, reason: &str) {
    script.report.warn(format!("the plies of DEFI_COMPOSITE are placed as if of equal thickness: {reason}"));
}

/// The AFFE_MATERIAU that some command is given with the characteristics; or else all those of their mesh.
fn materials_with(script: &Script, characteristics: usize) -> Vec<usize> {
    let calls = script.calls;
    let mesh_of = |rank: usize| {
        let owner = if calls[rank].concept("MAILLAGE").is_some() {
            rank
        } else {
            script.model_of(calls[rank].concept("MODELE")?).ok()?
        };
        Some(calls[calls[owner].concept("MAILLAGE")?].root)
    };
    let uses = script.uses_of(characteristics);
    let mut materials = script.calls_of("AFFE_MATERIAU");
    let is_used = |material: &usize| uses.iter().any(|&rank| calls[rank].concepts().contains(material));
    if materials.iter().any(is_used) {
        materials.retain(is_used);
    } else {
        materials.retain(|&material| mesh_of(material).is_none_or(|mesh| Some(mesh) == mesh_of(characteristics)));
    }
    materials
}

fn assigned_by(script: &Script, timeline: &Timeline, material: usize) -> Result<Composites> {
    let stage = timeline.stage(material)?;
    let mut composites = Composites::new();
    for factor in script.calls[material].top()?.factors("AFFE")? {
        let composite =
            factor.concepts("MATER")?.into_iter().find(|&rank| script.calls[rank].command == "DEFI_COMPOSITE");
        if composite.is_none() && composites.is_empty() {
            continue;
        }
        for cell in stage.select(&factor, Kind::Cells)? {
            match composite {
                Some(composite) => composites.insert(cell, composite),
                None => composites.remove(&cell),
            };
        }
    }
    Ok(composites)
}

fn thicknesses(script: &Script, composite: usize) -> Result<Vec<f64>> {
    script.calls[composite].top()?.factors("COUCHE")?.iter().map(|ply| ply.needs("EPAIS", Factor::real)).collect()
}

/// Gives the shell the plies of a DEFI_COMPOSITE, unless they are equal.
pub(super) fn lay(script: &Script, shell: &mut Shell, composite: usize) -> Result<()> {
    if shell.layers == 1 {
        return Ok(());
    }
    let plies = thicknesses(script, composite)?;
    let place = || format!("{}: DEFI_COMPOSITE", script.calls[composite].line);
    match Shell::check_plies(&plies, Some(&shell.thickness), Some(shell.layers)).at(place) {
        Err(error) => warn_of_even_layers(script, error.message()),
        Ok(()) if plies.iter().all(|ply| *ply == plies[0]) => {}
        Ok(()) => {
            script
                .report
                .note("each ply of DEFI_COMPOSITE is at its true height, whereas CREA_TABLE spaces them evenly");
            shell.plies = plies;
        }
    }
    Ok(())
}
