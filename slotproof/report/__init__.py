"""Verdicts and results as text, JSON, JUnit, annotations and pictures."""
