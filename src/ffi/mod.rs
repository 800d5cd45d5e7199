//! The C layer: pointers, variadic arguments, error values and the panic guard.
//!
//! Where it can, an export declares a pointer as the Rust type that it stands for, such as
//! `Option<&Key>`, `This<KeySet>` or `Str`. Each has the ABI of a nullable pointer,
//! and the headers make the caller vouch for what the type promises.
#![allow(unsafe_code)]

#[cfg(feature = "c-api")]
mod arguments;
#[cfg(not(any(feature = "std", test)))]
mod bare;
#[cfg(feature = "c-config")]
mod config;
#[cfg(feature = "c-config")]
mod convert;
mod embed;
#[cfg(feature = "c-config")]
mod guard;
#[cfg(feature = "c-config")]
mod hyks;
#[cfg(feature = "c-api")]
mod kdb;
mod statistics;
#[cfg(feature = "c-api")]
mod variadic;
