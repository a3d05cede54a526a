"""The paper's reductions, and the audit of its claims. The public names are exported by `slotproof`."""

__all__: list[str] = []
