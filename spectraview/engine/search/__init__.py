"""Database search."""
