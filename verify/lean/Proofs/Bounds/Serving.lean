import Proofs.Bounds.Placements

/-! At every instant, each demand that a valid plan carries has lightpaths whose segments are a cover. -/

variable {inst : Instance} {plan : Plan} {allowBlocked : Bool} {time : Time} {demand : Demand}
  {together chain : List Placement} {routes : Option (List Route)} {shared : Bool}

/-- A demand of the plan as a bound sees it: perhaps with other routes listed, and perhaps no longer shared. -/
def Demand.seen (demand : Demand) (routes : Option (List Route)) (shared : Bool) : Demand :=
  { demand with routes, shared }

/-- Each route that the demand takes from end to end is among these, if any are listed. -/
structure Plan.KeepsTo (plan : Plan) (inst : Instance) (demand : Demand) (routes : Option (List Route)) : Prop where
  whole : ¬inst.divides demand → ∀ p ∈ plan.placements inst, p.demand = demand →
    ∀ listed ∈ routes, ∃ route ∈ listed, Follows p.path route.steps
  divided : inst.divides demand → ∀ path, plan.Takes inst demand path →
    ∀ listed ∈ routes, ∃ route ∈ listed, Follows path route.steps

theorem nodup_eraseDups {α : Type} [BEq α] [LawfulBEq α] : ∀ items : List α, items.eraseDups.Nodup
  | [] => by simp
  | item :: rest => by
    have := List.length_filter_le (fun other => !other == item) rest
    rw [List.eraseDups_cons]
    exact List.nodup_cons.mpr ⟨by simp, nodup_eraseDups _⟩
termination_by items => items.length

theorem carriers_perm (together : List Placement) : (carriers together).flatten.Perm together :=
  (groups_perm (fun p : Placement => p.lightpath.carrier) (nodup_eraseDups _) together).trans
    (.of_eq (List.filter_eq_self.mpr fun _ member =>
      decide_eq_true (List.mem_eraseDups.mpr (List.mem_map.mpr ⟨_, member, rfl⟩))))

theorem Demand.Together.sublist {own : List Placement} (serving : demand.Together own together) :
    together.Sublist own := by
  rcases serving with ⟨_, -, rfl⟩ | ⟨_, -, -, rfl⟩ <;> exact List.filter_sublist

theorem joinedPath_map (chain : List Placement) : joinedPath (chain.map (·.segment inst)) = chain.flatMap (·.path) :=
  List.flatMap_map ..

namespace Plan.Valid

variable (valid : plan.Valid inst allowBlocked) (wellFormed : inst.WellFormed) (known : demand ∈ inst.demands)
include valid

include known in
theorem keepsTo (carried : plan.Carries demand.id) : plan.KeepsTo inst demand demand.routes where
  whole undivided p member same := by subst same; exact valid.2 .listed p member undivided
  divided divided path := fun ⟨together, serving, carrier, listed, joins⟩ routes given =>
    valid.1 (.serves .listed) demand known divided carried together serving routes given carrier listed path joins

include wellFormed known

/-- Lightpaths that join into a path which the demand may take are a carrier. -/
theorem carrier (own : chain ⊆ plan.placementsOf inst demand.id)
    (walk : Walk demand.source (chain.flatMap (·.path)) demand.target)
    (simple : (demand.source :: (chain.flatMap (·.path)).map (·.head)).Nodup)
    (listed : ∀ listed ∈ routes, ∃ route ∈ listed, Follows (chain.flatMap (·.path)) route.steps)
    (via : demand.via.Sublist (demand.source :: (chain.flatMap (·.path)).flatMap (·.passed)))
    (short : ∀ most ∈ demand.maxKm, (chain.map (·.km)).sum ≤ most) (divided : chain.tail ≠ [] → inst.divides demand) :
    inst.Carrier (demand.seen routes shared) (chain.map (·.segment inst)) := by
  have own {p} (member : p ∈ chain) := Plan.mem_placementsOf wellFormed known (own member)
  have suits {p} (member : p ∈ chain) : inst.Suits demand (p.segment inst) :=
    (own member).2 ▸ valid.suits (own member).1 wellFormed
  obtain _ | ⟨first, rest⟩ := chain
  · exact absurd walk (wellFormed .demandEnds _ known)
  refine ⟨?known, ?_, ?_, ?_, ?allowed, List.forall_mem_map.mpr fun p member => { suits member with }, ?joints⟩ <;>
    try rw [joinedPath_map]
  case known =>
    exact List.forall_mem_flatMap.mpr fun p member => (inst.pathOf_spec (Plan.mem_placements (own member).1).2.2.2.1).2
  case allowed =>
    refine ⟨List.forall_mem_flatMap.mpr fun p member hop onPath => ?_, fun avoided => ?_, via,
      fun most given => Rat.le_trans ?_ (short most given)⟩
    · obtain ⟨placed, rfl⟩ := own member
      exact valid.may_take placed onPath
    · obtain ⟨placed, rfl⟩ := own (.head _)
      exact valid.2 .avoid _ placed _ avoided (.head _)
    · rw [lengthKm, sum_flatMap]
      refine sum_le_sum fun p member => ?_
      obtain ⟨placed, rfl⟩ := own member
      exact lengthKm_mono (Plan.mem_placements placed).2.2.2.2
  case joints =>
    refine List.forall_mem_map.mpr fun p (later : p ∈ rest) hop (head : p.path.head? = some hop) => ?_
    obtain ⟨_, _, starts⟩ := List.exists_cons_of_ne_nil (show first.path ≠ [] from (suits (.head _)).moves)
    rw [List.flatMap_cons, starts] at walk simple
    have := Walk.leaves_once walk simple
      (List.mem_append_right _ (List.mem_flatMap.mpr ⟨p, later, List.mem_of_head? head⟩))
    obtain ⟨placed, rfl⟩ := own (.tail _ later)
    exact valid.2 .atRegenerator p placed (divided (List.ne_nil_of_mem later))
      (by simp [Placement.regenerated, head, this]) hop head
  all_goals assumption

/-- The lightpaths that serve a divided demand together are a cover, once those of each carrier are put in order. -/
theorem cover (divided : inst.divides demand) (carried : plan.Carries demand.id)
    (keeps : plan.KeepsTo inst demand routes)
    (serving : demand.Together (plan.placementsOf inst demand.id) together) :
    ∃ cover, inst.Cover (demand.seen routes shared) cover ∧ cover.flatten.Perm (together.map (·.segment inst)) := by
  have serves (rule) := valid.1 (.serves rule) demand known divided carried together serving
  have own {carrier} (listed : carrier ∈ carriers together) : carrier ⊆ plan.placementsOf inst demand.id :=
    fun _ member => serving.sublist.subset ((carriers_perm _).mem_iff.mp (List.mem_flatten.mpr ⟨_, listed, member⟩))
  have each (carrier : List Placement) : ∃ chain : List Placement, chain.Perm carrier ∧
      (carrier ∈ carriers together → inst.Carrier (demand.seen routes shared) (chain.map (·.segment inst))) := by
    by_cases listed : carrier ∈ carriers together
    case neg => exact ⟨carrier, .refl _, (absurd · listed)⟩
    obtain ⟨path, joins⟩ := serves .joined carrier listed
    obtain ⟨⟨chain, same, rfl⟩, walk, simple⟩ := id joins
    exact ⟨chain, same, fun _ => valid.carrier wellFormed known (fun _ member => own listed (same.mem_iff.mp member))
      walk simple (keeps.divided divided _ ⟨together, serving, carrier, listed, joins⟩) (serves .via _ listed _ joins)
      (fun most given => (same.map _).sum_rat ▸ serves .maxKm most given _ listed) fun _ => divided⟩
  obtain ⟨order, ordered⟩ := Classical.skolem.mp each
  have some : carriers together ≠ [] :=
    fun none => serves .someLightpath
      (List.nil_perm.mp (by simpa only [none, List.flatten_nil] using carriers_perm together))
  refine ⟨(carriers together).map fun carrier => (order carrier).map (·.segment inst),
    ⟨by simpa using some, List.forall_mem_map.mpr fun _ => (ordered _).2, fun inModes => ?_, fun plain => ?_⟩,
    .trans ?_ ((carriers_perm together).map _)⟩
  · refine Rat.le_trans (serves .rate inModes (serves .someLightpath)) ?_
    rw [List.map_map]
    refine sum_le_sum fun carrier listed => ?_
    rw [Function.comp_apply, List.map_map, rateOf_perm ((ordered carrier).1.map _)]
    refine Std.le_of_eq (congrArg rateOf (List.map_congr_left fun p member => ?_))
    obtain ⟨-, rfl⟩ := Plan.mem_placementsOf wellFormed known (own listed member)
    exact (if_pos inModes).symm
  · have : _ ≤ 1 := serves .oneCarrier plain
    have := List.length_pos_iff.mpr some
    rw [List.length_map]
    omega
  · generalize carriers together = groups
    induction groups with
    | nil => exact .refl _
    | cons carrier rest ih => simpa using ((ordered carrier).1.map _).append ih

/-- A divided demand has a set of lightpaths that must serve it, even if its lifetime is empty. -/
theorem some_together (divided : inst.divides demand) (carried : plan.Carries demand.id) :
    ∃ together, demand.Together (plan.placementsOf inst demand.id) together := by
  obtain ⟨p, own, -⟩ := valid.placed wellFormed known (List.head_mem carried)
  by_cases empty : p.period.IsEmpty
  · exact ⟨_, .inr ⟨p, own, empty, rfl⟩⟩
  obtain ⟨member, rfl⟩ := Plan.mem_placementsOf wellFormed known own
  have : _ ∧ _ := valid.2 .withinLifetime p member divided
  exact ⟨_, .inl ⟨p.period.arrives, by clear own member known carried; grind [Period.Contains], rfl⟩⟩

theorem serving (carried : plan.Carries demand.id) (keeps : plan.KeepsTo inst demand routes) (shared : Bool)
    (time : Time) :
    ∃ together : List Placement, together.Sublist (plan.placementsOf inst demand.id) ∧
      (demand.lifetime.Contains time → ∀ p ∈ together, p.period.Contains time) ∧
      ∃ cover, inst.Cover (demand.seen routes shared) cover ∧ cover.flatten.Perm (together.map (·.segment inst)) := by
  by_cases divided : inst.divides demand
  · by_cases alive : demand.lifetime.Contains time
    · exact ⟨_, List.filter_sublist, fun _ _ member => of_decide_eq_true (List.mem_filter.mp member).2,
        valid.cover wellFormed known divided carried keeps (.inl ⟨time, alive, rfl⟩)⟩
    · obtain ⟨together, serving⟩ := valid.some_together wellFormed known divided carried
      exact ⟨together, serving.sublist, (absurd · alive), valid.cover wellFormed known divided carried keeps serving⟩
  obtain ⟨p, own, alive⟩ := valid.in_use (time := time) wellFormed known divided carried
  refine ⟨[p], List.singleton_sublist.mpr own, by simpa using alive, [[p.segment inst]],
    ⟨nofun, List.forall_mem_singleton.mpr ?_, (absurd · (inst.not_divides.mp divided).2), fun _ => rfl⟩, .refl _⟩
  obtain ⟨member, rfl⟩ := Plan.mem_placementsOf wellFormed known own
  refine valid.carrier (chain := [p]) wellFormed known (by simpa using own) ?_ ?_ ?_ ?_ ?_ (absurd rfl ·) <;>
    simp only [List.flatMap_singleton, List.map_singleton, List.sum_cons, List.sum_nil, Rat.add_zero]
  · exact valid.2 .joinsEnds p member divided
  · exact valid.2 .simple p member divided
  · exact keeps.whole divided p member rfl
  · exact valid.2 .via p member divided
  · exact valid.2 .maxKm p member divided

end Plan.Valid
