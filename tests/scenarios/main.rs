//! Scenarios that run the real routers and the real SDK against an embedded DynamoDB, in one test binary.

mod support;

mod authorization;
mod console;
mod contract;
mod delivery;
mod journey;
mod pages;
mod platform;
