pub mod audit;
pub mod cards;
pub mod doctype;
pub mod member;
pub mod owner;
pub mod platform;
pub mod staff;
pub mod vendor;
