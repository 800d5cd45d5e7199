//! The C layer: pointers, variadic arguments, error values and the panic guard.
//!
//! Where it can, an export declares a pointer as the Rust type that it stands for, such as
//! `Option<&Key>`, `This<KeySet>` or `Str`. Each has the ABI of a nullable pointer,
//! and the headers make the caller vouch for what the type promises.
#![allow(unsafe_code)]

#[cfg(feature = "full")]
mod arguments;
#[cfg(not(any(feature = "full", test)))]
mod bare;
#[cfg(feature = "full")]
mod config;
#[cfg(feature = "full")]
mod convert;
mod embed;
#[cfg(feature = "full")]
mod guard;
#[cfg(feature = "full")]
mod hyks;
#[cfg(feature = "full")]
mod kdb;
mod statistics;
#[cfg(feature = "full")]
mod variadic;
