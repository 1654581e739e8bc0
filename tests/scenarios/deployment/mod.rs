//! What stands between the code and its users: the edge, proxies, settings and cost.

mod capacity;
mod edge;
mod proxies;
mod settings;
