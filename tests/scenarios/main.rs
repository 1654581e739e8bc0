//! Scenarios that run the real routers and the real SDK against an embedded DynamoDB, in one test binary.

mod support;

mod account;
mod authorization;
mod console;
mod contract;
mod conventions;
mod counter;
mod delivery;
mod deployment;
mod domains;
mod journey;
mod keyboards;
mod lambda;
mod languages;
mod layers;
mod local_host;
mod manual;
mod openid;
mod own_app;
mod pages;
mod passes;
mod passkeys;
mod platform;
mod portal;
mod queues;
mod races;
mod release;
mod robustness;
mod signin;
mod transfer;
mod trust;
mod upkeep;
