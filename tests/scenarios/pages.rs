//! The web app as the site function serves it.
