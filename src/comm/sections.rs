//! The sections that AFFE_CARA_ELEM's keywords describe.

use super::call::Factor;
use super::functions;
use super::script::Script;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::element::Vector;
use crate::formula::Formula;
use crate::model::{Grid, Orientation, Pipe, Shell, direction_of, transverse_of};

// The keywords of each factor that are applied, or that move no point.
const COQUE: &str = "EPAIS EPAIS_FO EXCENTREMENT EXCENTREMENT_FO COQUE_NCOU ANGL_REP VECTEUR A_CIS COEF_RIGI_DRZ \
                     INER_ROTA MODI_METRIQUE";
const GRILLE: &str = "SECTION SECTION_FO EXCENTREMENT EXCENTREMENT_FO ANGL_REP ANGL_REP_1 ANGL_REP_2 VECTEUR VECT_1 \
                      VECT_2 AXE REPERE ORIGINE AXE_Z COEF_RIGI_DRZ";
const POUTRE: &str = "SECTION CARA VALE VARI_SECT TUYAU_NCOU TUYAU_NSEC MODI_METRIQUE FCX";

/// The reference direction of a shell or a grid.
#[derive(Default)]
pub(super) struct Direction {
    /// `None` where it is not known.
    pub vector: Option<Vector>,
    /// The bars run across it.
    pub is_transverse: bool,
}

pub(super) fn direction(factor: &Factor) -> Result<Direction> {
    // Bars that turn round an axis have no one direction.
    if factor.has("AXE") || factor.word("REPERE")? == "CYLINDRIQUE" {
        return Ok(Direction::default());
    }
    let angles = |name: &str| factor.array::<2>(name);
    let vector = |name: &str| Result::<_>::Ok(factor.array::<3>(name)?.map(Vector::from));
    if let Some(across) = angles("ANGL_REP_2")?.map(transverse_of).or(vector("VECT_2")?) {
        return Ok(Direction { vector: Some(across), is_transverse: true });
    }
    let by_angles = angles("ANGL_REP")?.or(angles("ANGL_REP_1")?).map(direction_of);
    let along = by_angles.or(vector("VECTEUR")?).or(vector("VECT_1")?);
    Ok(Direction { vector: Some(along.unwrap_or_else(Vector::x)), is_transverse: false })
}

pub(super) fn orientation(factor: &Factor) -> Result<Orientation> {
    match factor.word("CARA")?.as_str() {
        "ANGL_VRIL" => Ok(Orientation::Twist(factor.needs("VALE", Factor::real)?)),
        "VECT_Y" => Ok(Orientation::YAxis(factor.needs("VALE", Factor::array::<3>)?.into())),
        "VECT_Z" => Ok(Orientation::ZAxis(factor.needs("VALE", Factor::array::<3>)?.into())),
        name @ ("VECT_MAIL_Y" | "VECT_MAIL_Z") => {
            bail!(Undetermined: "{}: {name} takes a table that code_aster computes", factor.place)
        }
        other => bail!("{}: found CARA='{other}' on a beam, expected ANGL_VRIL, VECT_Y or VECT_Z", factor.place),
    }
}

/// The value that a POUTRE gives to R or to EP, which may be given for both ends.
pub(super) fn pipe_size(factor: &Factor, stem: &str) -> Result<Option<f64>> {
    let names = factor.texts("CARA")?;
    let values = factor.reals("VALE")?;
    let place = &factor.place;
    ensure!(
        names.len() == values.len(),
        "{place}: CARA has {} names, but VALE has {} values",
        names.len(),
        values.len()
    );
    let is_it = |name: &String| {
        name.to_uppercase().strip_prefix(stem).is_some_and(|end| ["", "1", "2", "_DEBUT", "_FIN"].contains(&end))
    };
    let found: Vec<f64> = names.iter().zip(&values).filter(|(name, _)| is_it(name)).map(|(_, value)| *value).collect();
    ensure!(found.iter().all(|value| *value == found[0]), "{place}: {stem} varies along the pipe, expected one value");
    Ok(found.first().copied())
}

/// `wall` is the last factor that gives the cells an EP, which a later R leaves. Without one, the section is solid.
pub(super) fn pipe(factor: &Factor, wall: Option<&Factor>, report: &Report) -> Result<Pipe> {
    factor.warn_of_others(POUTRE, report);
    let shape = factor.word("SECTION")?;
    ensure!(shape == "CERCLE", "{}: found SECTION='{shape}' on a pipe, expected 'CERCLE'", factor.place);
    let radius = pipe_size(factor, "R")?.ok_or_else(|| error!("{}: CARA has no R", factor.place))?;
    let thickness = wall.map_or(Ok(None), |wall| pipe_size(wall, "EP"))?;
    let layers = factor.count("TUYAU_NCOU")?.unwrap_or(Pipe::LAYERS);
    let sectors = factor.count("TUYAU_NSEC")?.unwrap_or(Pipe::SECTORS);
    Ok(Pipe::new(radius, thickness.unwrap_or(radius), layers, sectors))
}

impl Script<'_> {
    pub(super) fn shell(&self, factor: &Factor) -> Result<Shell> {
        factor.warn_of_others(COQUE, self.report);
        Ok(Shell {
            thickness: factor.needs("EPAIS", |factor, name| self.size(factor, name))?,
            offset: self.size(factor, "EXCENTREMENT")?.unwrap_or(Formula::constant(0.0)),
            layers: factor.count("COQUE_NCOU")?.unwrap_or(1),
            plies: Vec::new(),
            direction: self.direction(factor).vector,
        })
    }

    pub(super) fn grid(&self, factor: &Factor) -> Result<Grid> {
        factor.warn_of_others(GRILLE, self.report);
        let offset = self.size(factor, "EXCENTREMENT")?.unwrap_or(Formula::constant(0.0));
        let Direction { vector: direction, is_transverse } = self.direction(factor);
        // No position and no weight depends on the area.
        Ok(Grid { area: factor.real("SECTION").unwrap_or(None), offset, direction, is_transverse })
    }

    /// No position depends on it.
    fn direction(&self, factor: &Factor) -> Direction {
        direction(factor).unwrap_or_else(|error| {
            self.report.warn(format!("{}; the local axes of these cells are unknown", error.message()));
            Direction::default()
        })
    }

    /// A number under `name`, or a function of space under `name_FO`.
    fn size(&self, factor: &Factor, name: &str) -> Result<Option<Formula>> {
        let Some(function) = factor.concept(&format!("{name}_FO"))? else {
            return Ok(factor.real(name)?.map(Formula::constant));
        };
        functions::function(&self.calls[function]).map(Some).at(|| format!("{}: {name}_FO", factor.place))
    }
}
