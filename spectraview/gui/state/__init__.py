"""What the window knows: one small object for each concern, with signals and no widgets."""
