"""Finding peptides: de novo sequencing, searches and their scores."""
