//! What stands between the code and its users: the edge, proxies, settings and cost.

mod capacity;
mod cookies;
mod edge;
mod idle_connections;
mod monitoring;
mod proxies;
mod script;
mod settings;
mod stack;
