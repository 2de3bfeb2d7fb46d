//! Tests of the binary: make the input, run it, compare.

#[path = "../../examples/make-samples/hydrosweep/cruise.rs"]
mod cruise;
#[path = "../../examples/make-samples/reel.rs"]
mod reel;
mod support;

mod catalog;
mod catalog_schema;
mod containers;
mod drive;
mod export;
mod extract;
mod hydrosweep;
mod layers;
mod manual;
mod merge;
mod mgd77;
mod nodef;
mod query;
mod records;
mod recover;
mod reels;
mod report;
mod segy;
mod swathplus;
mod track;
mod tree;
mod ukooa_p1;
mod ukooa_p2;
mod unknown;
mod volumes;
mod xse;
