//! Equation text, from characters to a tape that evaluates points, lanes and intervals.
//!
//! `text → Expr → Graph → Tape`: the tree keeps what a person wrote, the graph merges repeats and differentiates, and
//! the tape is a flat program shared between threads.

mod derivative;
mod elementary;
mod error;
mod factor;
mod fuse;
mod graph;
mod interval;
mod lanes;
mod lex;
pub mod name;
mod operator;
mod parse;
mod split;
mod statement;
mod syntax;
mod tape;
#[cfg(test)]
mod tests;

pub use error::{Problem, SyntaxError};
pub use graph::{Graph, Id, Node};
pub use interval::Interval;
pub use lanes::{LaneEvaluator, Lanes};
pub use operator::{Binary, Unary, Value};
pub use parse::parse;
pub use split::Names;
pub use statement::{Statement, Subject, statements};
pub use syntax::{Comparison, Expr, Factor, Function, Term};
pub use tape::{Evaluator, Tape};
