"""Verdicts, notes, undo and the review file."""
