//! The program as its users meet it: commands in, files and messages out.

mod changes;
mod comm;
mod convert;
mod damaged;
mod figures;
mod formulas;
mod frames;
mod library;
mod manual;
mod meaning;
mod mend;
mod meshes;
mod model;
mod nodes;
mod outputs;
mod places;
mod post;
mod project;
mod reference;
mod sandbox;
mod saved;
mod sections;
mod solved;
mod solver;
mod table;
mod versions;
