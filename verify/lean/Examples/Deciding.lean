import Proofs.Validity

/-! The definition run as it is written, with no tables, so that Lean's kernel can judge small examples. -/

instance (inst : Instance) (requirement : Requirement) : Decidable (inst.Meets requirement) := by
  cases requirement <;> unfold Instance.Meets <;> infer_instance

instance (plan : Plan) (id : Name) : Decidable (plan.Carries id) := inferInstanceAs (Decidable (_ ≠ _))

instance (plan : Plan) (inst : Instance) (allowBlocked : Bool) (rule : PlanRule) :
    Decidable (plan.Obeys inst allowBlocked rule) := by
  cases rule <;> unfold Plan.Obeys <;> infer_instance

/-- A claim about all the values of a type that has them in a list. -/
@[instance_reducible] def decideAll {α : Type} (all : List α) (complete : ∀ item, item ∈ all) (claim : α → Prop)
    [DecidablePred claim] : Decidable (∀ item, claim item) :=
  decidable_of_iff (∀ item ∈ all, claim item) (by simp [complete])

instance (claim : Requirement → Prop) [DecidablePred claim] : Decidable (∀ item, claim item) :=
  decideAll Requirement.all Requirement.mem_all claim

instance (claim : PlanRule → Prop) [DecidablePred claim] : Decidable (∀ item, claim item) :=
  decideAll PlanRule.all PlanRule.mem_all claim

instance (claim : LightpathRule → Prop) [DecidablePred claim] : Decidable (∀ item, claim item) :=
  decideAll LightpathRule.all LightpathRule.mem_all claim

instance (inst : Instance) : Decidable inst.WellFormed := inferInstanceAs (Decidable (∀ _, _))

instance (plan : Plan) (inst : Instance) (allowBlocked : Bool) : Decidable (plan.Valid inst allowBlocked) :=
  inferInstanceAs (Decidable (_ ∧ _))

/-! ## What the examples are made of -/

def ab : Link := { source := "A", target := "B", id := "ab", km := some 1 }
def bc : Link := { source := "B", target := "C", km := some 1 }
def ac : Link := { source := "A", target := "C", km := some 1 }

/-- Two slots from A to C. -/
def d : Demand := { id := "d", source := "A", target := "C", size := .width 2 }
def e : Demand := { d with id := "e" }

def slow : Transceiver := { name := "slow", gbps := 100, slots := 2 }

def triangle : Instance := { links := [ab, bc, ac], demands := [d] }

/-- The long way round, by B. -/
def long : Lightpath := { demand := "d", route := { nodes := ["A", "B", "C"] }, start := some 0 }
def direct : Lightpath := { long with route := { nodes := ["A", "C"] } }

structure Example where
  inst : Instance := triangle
  lightpaths : List Lightpath := [long]
  blocked : List Name := []
  allowBlocked : Bool := true

abbrev Example.plan (it : Example) : Plan := ⟨it.lightpaths, it.blocked⟩
abbrev Example.Valid (it : Example) : Prop := it.inst.WellFormed ∧ it.plan.Valid it.inst it.allowBlocked
abbrev Example.Invalid (it : Example) : Prop := it.inst.WellFormed ∧ ¬it.plan.Valid it.inst it.allowBlocked

/-- The example's instance is well formed, and its plan breaks this clause and no other. -/
abbrev Example.BreaksOnly (it : Example) (clause : PlanRule ⊕ LightpathRule) : Prop :=
  it.inst.WellFormed ∧ (∀ rule, it.plan.Obeys it.inst it.allowBlocked rule ↔ .inl rule ≠ clause) ∧
    ∀ rule, (∀ p ∈ it.plan.placements it.inst, p.Obeys it.inst rule) ↔ .inr rule ≠ clause
