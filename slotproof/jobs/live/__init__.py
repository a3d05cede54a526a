"""`solve --from`: replanning a live network, and finding steps that lead to the new plan.

Nothing here is trusted. `slotproof_verify.live` judges the old plan, the changes, the steps and the bounds.
"""
