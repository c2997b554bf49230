"""The figure on screen, and the fragment table that is linked to it."""
