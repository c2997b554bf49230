"""Readers of spectrum files, behind `formats.runs`."""
