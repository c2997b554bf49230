"""The annotated spectrum as a picture."""
