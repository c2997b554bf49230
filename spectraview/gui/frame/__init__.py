"""What surrounds the work: opening files, messages, the empty page and help."""
