"""What MS1 shows of the isolated precursors."""
