//! Sorted configuration keys at hash-map speed.
