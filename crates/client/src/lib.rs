//! A client for Hydra APIs.
