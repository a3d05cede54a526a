import Lean
import Theorems
import Examples.Instances
import Examples.Equipment

/-! Fails if anything in this project rests on more than Lean's three standard axioms.

It is no part of the program. Run it with `lake lean Audit.lean`. -/

open Lean in
run_meta do
  let standard := [``propext, ``Classical.choice, ``Quot.sound]
  let own := [`Spec, `Checker, `Proofs, `Theorems, `Examples]
  let header := (← getEnv).header
  let mut count : Nat := 0
  for (module, data) in header.moduleNames.zip header.moduleData do
    unless own.contains module.getRoot do continue
    for name in data.constNames do
      count := count + 1
      for assumed in ← collectAxioms name do
        unless standard.contains assumed do throwError "{name} rests on {assumed}"
  logInfo m!"{count} declarations rest on {standard} at most"
