import Proofs.Bounds.FromPlan

/-! The cost, km and slot-hops of a scene are at most those of its plan, demand by demand. -/

variable {inst : Instance} {plan : Plan} {allowBlocked : Bool} {demands : List Demand} {time : Time} {demand : Demand}
  {p : Placement} {objective : Objective}

/-- What a lightpath adds to an objective. -/
def Placement.value (p : Placement) : Objective → Rat
  | .cost => (p.mode.map (·.cost)).getD 0
  | .km => p.km
  | .slotHops => (p.width * p.path.length : Nat)
  | .span | .blocked => 0

/-- What the lightpaths of one demand add. -/
def Plan.valueFor (plan : Plan) (inst : Instance) (objective : Objective) (demand : Demand) : Rat :=
  ((plan.placementsOf inst demand.id).map (·.value objective)).sum

def Scene.valueFor (scene : Scene inst demands time) (objective : Objective) (demand : Demand) : Rat :=
  ((scene.stretches demand).map fun stretch => inst.valueOf demand stretch.segment objective).sum

theorem Placement.value_nonneg (wellFormed : inst.WellFormed) (member : p ∈ plan.placements inst) :
    0 ≤ p.value objective := by
  cases objective with
  | cost =>
    cases found : p.mode with
    | none => simp [Placement.value, found]
    | some mode => simpa [Placement.value, found] using (wellFormed .modes mode (Plan.mode_mem member found)).2.2.2.2
  | km => exact wellFormed.length_nonneg (inst.pathOf_spec (Plan.mem_placements member).2.2.2.1).2
  | slotHops => exact Rat.natCast_nonneg
  | _ => exact Rat.le_refl

theorem Scene.Of.valueFor_le {scene : Scene inst demands time} (taken : scene.Of plan)
    (valid : plan.Valid inst allowBlocked) (listed : demand ∈ demands) :
    scene.valueFor objective demand ≤ plan.valueFor inst objective demand := by
  obtain ⟨together, part, stands, same⟩ := taken.taken demand listed
  rw [Scene.valueFor, same, List.map_map]
  refine Rat.le_trans (sum_le_sum fun p among => ?_)
    (part.sum_le fun p own => Placement.value_nonneg scene.wellFormed (List.mem_filter.mp own).1)
  have member := (stands p among).member
  rw [Function.comp_apply, valid.segment_eq member]
  obtain ⟨_, _, seen⟩ := (stands p among).same
  rw [seen]
  cases objective with
  | cost =>
    simp only [Instance.valueOf, Placement.segment]
    split
    · exact Rat.le_refl
    · exact Placement.value_nonneg (objective := .cost) scene.wellFormed member
  | km => exact lengthKm_mono (Plan.mem_placements member).2.2.2.2
  | slotHops => exact Rat.natCast_le_natCast.mpr (Nat.mul_le_mul_right _ (valid.width_le member))
  | _ => exact Rat.le_refl

theorem Plan.sum_valueFor_le (wellFormed : inst.WellFormed) (distinct : (demands.map (·.id)).Nodup) :
    (demands.map (plan.valueFor inst objective)).sum ≤ plan.value inst objective := by
  have grouped := ((groups_perm (fun p : Placement => p.demand.id) distinct (plan.placements inst)).map
    (·.value objective)).sum_rat
  rw [sum_flatMap, List.map_map] at grouped
  refine Rat.le_trans (Std.le_of_eq grouped)
    (Rat.le_trans (List.filter_sublist.sum_le fun _ => Placement.value_nonneg wellFormed) ?_)
  have nothing (placements : List Placement) : (placements.map fun _ => (0 : Rat)).sum = 0 := by
    induction placements <;> grind
  cases objective with
  | cost | km => exact Rat.le_refl
  | slotHops => exact Std.le_of_eq (natCast_sum ..).symm
  | span | blocked => exact Rat.le_trans (Std.le_of_eq (nothing _)) Rat.natCast_nonneg
