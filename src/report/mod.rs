//! The reports of a campaign, for people and for CI.
//!
//! Source, paths and compilers' output come from outside. Each format has one place that keeps
//! them text: the Markdown helpers, the template engine and the JUnit writer.

mod grid;
mod html;
mod junit;
mod markdown;
mod overview;
mod plot;
mod releases;

pub(crate) use grid::Grid;
pub(crate) use overview::Overview;
