"""Scripts that make the models in resources/."""
