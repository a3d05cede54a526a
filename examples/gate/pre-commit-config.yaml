repos:
  - repo: https://github.com/OWNER/slotproof
    rev: COMMIT
    hooks:
      - id: slotproof
        args: [network.json, plan.json, --max-span=8]
