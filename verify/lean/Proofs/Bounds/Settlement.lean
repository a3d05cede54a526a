import Proofs.Bounds.Scene
import Checker.Bounds.Subtotals

/-! A settlement: all that a bound on a sum knows of a plan. Each demand is carried or blocked, and adds a value. -/

variable {inst : Instance}

structure Settlement (inst : Instance) (account : Account) (all : List Demand) where
  /-- Whether the demand with this id is carried. -/
  carries : Name → Bool
  value : Demand → Nat
  wellFormed : inst.WellFormed
  distinct : (all.map (·.id)).Nodup
  blocked : ∀ demand ∈ all, ¬carries demand.id → account.loss demand = some (value demand)
  scene : ∀ time, Scene inst (all.filter (carries ·.id)) time
  within : ∀ time, ∀ ceiling ∈ inst.ceiling, (scene time).Within ceiling
  keeps : ∀ time, (scene time).Keeps (inst.bands.map (·.stop))
  charged : ∀ time, ∀ demand ∈ all, carries demand.id → (scene time).charged account.tariff demand ≤ value demand
  /-- A backup shares only if its working demand is carried. -/
  unprotected : ∀ time, ∀ demand ∈ all, ∀ other ∈ all, carries demand.id → carries other.id → demand.id ≠ other.id →
    demand.lifetime.Contains time → other.lifetime.Contains time →
    ¬((∃ working ∈ demand.protects, carries working) ∧ ∃ working ∈ other.protects, carries working) →
      (scene time).Stacked demand other
