//! Running the installation: its admins, its flags and its vendors.
