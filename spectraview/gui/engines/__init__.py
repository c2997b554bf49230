"""The engines in the window: their candidates, settings and actions."""
