"""Sees what the project's code reads of the clock, chance, the locale and the environment."""
