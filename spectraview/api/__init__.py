"""The Python interface. Only what `spectraview` itself exports is public."""
