"""Manual validation in the window: the list of identifications, verdicts, and their file."""
