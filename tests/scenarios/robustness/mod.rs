//! A database that misbehaves, and input that does.

mod faults;
mod fuzz;
mod limits;
mod storm;
