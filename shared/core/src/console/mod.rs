//! Running a shop: what an owner or ADMIN staff change and look at. Every write here is audited.
