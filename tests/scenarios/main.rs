//! Scenarios that run the real routers and the real SDK against an embedded DynamoDB, in one test binary.

mod support;

mod authorization;
mod contract;
mod journey;
mod pages;
