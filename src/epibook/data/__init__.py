"""Pinned downloads, and the one reader of users' tables."""
