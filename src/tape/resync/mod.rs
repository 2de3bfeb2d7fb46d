//! Reads the containers that state each length twice, and resynchronises after damage.
//!
//! `follow` goes from frame to frame. Where the framing breaks, `search` finds where it resumes, by the
//! measure of `evidence`, and `repair` sorts out the bytes between. `measure` uses the same search to
//! tell how much of a source a framing explains.

pub mod evidence;
mod follow;
mod measure;
mod repair;
mod search;

pub use follow::FrameReader;
