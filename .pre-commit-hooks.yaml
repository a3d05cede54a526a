# The files are named in `args`, since a change to the instance alone can break the plan.
# The hook always runs, so that a commit which only deletes one of them fails too.
- id: slotproof
  name: slotproof check
  description: Check a routing and spectrum plan. Give the instance, the plan and any thresholds in `args`.
  entry: slotproof check
  language: python
  # pre-commit hands this to pip, which then installs the checker without the solvers' libraries.
  additional_dependencies: [--config-settings=only=checker]
  pass_filenames: false
  always_run: true
  # Without these it would also run for a commit's message, and after every checkout, merge and rebase.
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"
