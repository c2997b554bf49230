"""The Tools menu: ways to find out why no candidate fits."""
