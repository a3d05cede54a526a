"""The untrusted solvers. Nothing here is public: call `slotproof.solve`, which checks what they find."""

__all__: list[str] = []
