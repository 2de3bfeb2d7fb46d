//! One best image from several reads of a reel.
