"""Train the de novo models: `python -m training.denovo` (needs torch)."""
