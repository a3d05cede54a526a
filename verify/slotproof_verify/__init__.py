"""The trusted checker: the model, the rules of a valid plan, and the certificates of a lower bound.

It uses the standard library and attrs alone, and computes in integers and fractions.
The public names are exported by `slotproof`.
"""

__all__: list[str] = []
