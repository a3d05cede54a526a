import Checker.Bounds.Certificate

/-! The cheapest carriers whose rates add up to a whole need. With some need left, take a carrier of some rate, and
then cover the rest. Rates are whole numbers. -/

open Std

/-- The cheapest first carrier for a need, with what the table gives for the rest. `carrier` has the least price for a
rate, where the carrier meets so much of the need. A need that the table lacks costs nothing. -/
def cheapestFirst (rates : List Nat) (carrier : (rate met : Nat) → Option Nat) (table : HashMap Nat Nat) (need : Nat) :
    Option Nat :=
  (rates.filterMap fun rate => (carrier rate (min rate need)).map (· + table.getD (need - rate) 0)).min?

/-- The least price of the whole need. `needs` is only a hint at what may be left on the way, from the least up. -/
def cheapestRates (rates needs : List Nat) (carrier : (rate met : Nat) → Option Nat) (whole : Nat) : Option Nat :=
  let table := needs.foldl (init := ∅) fun table need =>
    if need = 0 then table else table.insert need ((cheapestFirst rates carrier table need).getD 0)
  cheapestFirst rates carrier table whole

def mostNeeds := 2_000_000

/-- All that can be left to cover after one carrier or more. It is `none` past the limit on work. -/
def needsLeft (rates : List Nat) (whole : Nat) : Option (List Nat) := Id.run do
  let mut seen : HashSet Nat := ∅
  let mut waiting := [whole]
  for _ in [0:mostNeeds / (1 + rates.length / 8)] do
    let need :: later := waiting | return some seen.toList.mergeSort
    waiting := later
    for rate in rates do
      if rate < need ∧ need - rate ∉ seen then
        seen := seen.insert (need - rate)
        waiting := (need - rate) :: waiting
  return none
