"""The tables of a review file, and how an older file is brought up to date.

docs/review-file.md describes every column. A released step is never edited: a change to the format
is a new step at the end of `STEPS`, and the format version is the number of steps taken.
"""

from __future__ import annotations

import sqlite3

APPLICATION_ID = int.from_bytes(b"SPVR", "big")

_VERSION_1 = (
    f"PRAGMA application_id = {APPLICATION_ID}",
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY,
        name TEXT NOT NULL,
        path TEXT NOT NULL,
        relative_path TEXT NOT NULL,
        fingerprint TEXT NOT NULL UNIQUE,
        pasted TEXT NOT NULL
    )""",
    """CREATE TABLE sources (
        id INTEGER PRIMARY KEY,
        kind TEXT NOT NULL,
        name TEXT NOT NULL,
        path TEXT NOT NULL,
        format TEXT NOT NULL,
        score_name TEXT NOT NULL,
        digest TEXT NOT NULL
    )""",
    """CREATE TABLE matches (
        id INTEGER PRIMARY KEY,
        source INTEGER NOT NULL REFERENCES sources,
        key TEXT NOT NULL,
        run INTEGER REFERENCES runs,
        position INTEGER,
        file TEXT NOT NULL,
        scan INTEGER,
        slot INTEGER NOT NULL,
        rank INTEGER NOT NULL,
        peptide TEXT NOT NULL,
        charge INTEGER,
        precursor_mz REAL,
        score REAL,
        q_value REAL,
        decoy INTEGER NOT NULL,
        proteins TEXT NOT NULL,
        alpha REAL,
        cosine REAL,
        reference TEXT NOT NULL,
        problem TEXT NOT NULL,
        extra TEXT NOT NULL,
        manual INTEGER NOT NULL,
        CHECK ((run IS NULL) = (position IS NULL))
    )""",
    """CREATE TABLE judgements (
        match_id INTEGER PRIMARY KEY REFERENCES matches,
        verdict TEXT NOT NULL CHECK (verdict IN ('', 'accepted', 'rejected', 'unsure')),
        note TEXT NOT NULL,
        correction TEXT NOT NULL,
        changed TEXT NOT NULL
    )""",
    """CREATE TABLE labels (
        run INTEGER NOT NULL REFERENCES runs,
        position INTEGER NOT NULL,
        edits TEXT NOT NULL,
        PRIMARY KEY (run, position)
    )""",
    """CREATE TABLE history (
        step INTEGER PRIMARY KEY,
        description TEXT NOT NULL,
        before TEXT NOT NULL,
        after TEXT NOT NULL,
        undone INTEGER NOT NULL
    )""",
    "CREATE INDEX history_by_state ON history (undone, step)",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)
STEPS: list[tuple[str, ...]] = [_VERSION_1]


def version_of(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def upgrade(connection: sqlite3.Connection) -> None:
    """Take the steps that the file lacks. Call inside a transaction."""
    for done in range(version_of(connection), len(STEPS)):
        for statement in STEPS[done]:
            connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {done + 1}")
