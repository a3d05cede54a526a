"""The rules of a valid plan: one function for each, which yields violations with their witnesses.

Start with `lightpaths.judged`, which applies them all. docs/model.md states the rules in words.
"""
