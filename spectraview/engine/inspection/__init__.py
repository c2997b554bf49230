"""Ways to find out why no candidate fits a spectrum."""
