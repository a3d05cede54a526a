"""Refuting or proving an inequality about small instances. `api.conjecture` is the way in."""
