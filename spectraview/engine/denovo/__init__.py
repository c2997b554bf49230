"""De novo sequencing."""
