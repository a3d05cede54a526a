import Proofs.Bounds.Snapshot

/-! Rounding a bound up to the grain.

Round every start of a snapshot down to a multiple of the grain. Pins and aligned starts do not move, and nothing
crosses the top of a gap or of another lightpath, since all of those are multiples too. So the result is a snapshot
again, no higher than before, and its top is on the grain. -/

variable {inst : Instance} {demands : List Demand} {time : Time} {demand : Demand}

theorem Instance.gap_top {arc : Arc} {gap : Slots} (known : arc ∈ inst.arcs) (listed : gap ∈ inst.gaps arc.link) :
    gap.high ∈ inst.gapTops :=
  List.mem_flatMap.mpr ⟨_, inst.link_of_arc known, List.mem_map_of_mem listed⟩

theorem Instance.commonAlignment_dvd (member : demand ∈ demands) (positive : 0 < demand.align) :
    inst.commonAlignment demands ∣ inst.alignOf demand := by
  have divides := gcdOf_dvd (List.mem_map_of_mem (f := (·.align)) member)
  have := Nat.pos_of_dvd_of_pos divides positive
  rw [Instance.commonAlignment, Nat.max_eq_right this]
  exact Nat.lcm_dvd_lcm_of_dvd_right _ divides

theorem Instance.WellFormed.commonAlignment_pos (wellFormed : inst.WellFormed) : 0 < inst.commonAlignment demands :=
  Nat.lcm_pos (wellFormed .align) (by omega)

theorem Routing.width_mem (routing : Routing inst demands time) (member : demand ∈ demands) :
    routing.width demand ∈ inst.widths demand := by
  unfold Routing.width Instance.widthOn Instance.widths
  by_cases adaptive : inst.adaptive demand.size
  · obtain ⟨format, usable, same⟩ := List.mem_map.mp (least_mem (otherwise := demand.size.slotsWith none)
      (numbers := (inst.formats none _).map fun format => demand.size.slotsWith (some format))
      (by simpa using (routing.permits member).inReach adaptive))
    have listed := (List.mem_filter.mp usable).1
    simp only [Instance.need, ← same, List.isEmpty_iff, List.ne_nil_of_mem listed, if_false]
    exact List.mem_map_of_mem (List.mem_map_of_mem listed)
  · rw [inst.need_fixed adaptive]
    cases formats : inst.modulations <;> cases size : demand.size <;> simp_all [Instance.adaptive, Size.slotsWith]

theorem Routing.grain_dvd (routing : Routing inst demands time) (member : demand ∈ demands) :
    inst.grain demands ∣ demand.start.getD 0 ∧ inst.grain demands ∣ inst.properAlign demand ∧
      inst.grain demands ∣ routing.size demand := by
  refine ⟨?_, ?_, ?_⟩ <;> refine gcdOf_dvd (List.mem_append_right _ (List.mem_flatMap.mpr ⟨demand, member, ?_⟩))
  · exact .head _
  · exact .tail _ (.head _)
  · exact .tail _ (.tail _ (List.mem_map.mpr ⟨_, routing.width_mem member, rfl⟩))

def Snapshot.onGrain (shot : Snapshot inst demands time) : Snapshot inst demands time where
  toRouting := shot.toRouting
  start demand := shot.start demand / inst.grain demands * inst.grain demands
  aligned demand member := by
    have divides := (shot.grain_dvd member).2.1
    have := shot.align_pos member
    unfold Instance.properAlign at divides
    split at divides
    · rw [Nat.div_mul_cancel (Nat.dvd_trans divides (shot.aligned demand member))]
      exact shot.aligned demand member
    · exact (show inst.alignOf demand = 1 by omega) ▸ Nat.one_dvd _
  pinned demand member pin given := by
    have divides := (shot.grain_dvd member).1
    rw [Option.mem_def.mp given] at divides
    rw [shot.pinned demand member pin given]
    exact Nat.div_mul_cancel divides
  clear demand member arc known taken gap listed := by
    have := Nat.div_mul_le_self (shot.start demand) (inst.grain demands)
    exact (shot.clear demand member arc known taken gap listed).imp (by omega)
      (le_floor (gcdOf_dvd (List.mem_append_left _ (inst.gap_top known listed))))
  apart demand member other member' different alive alive' meet unshared := by
    have lower {below : Demand} {start : Nat} (member : below ∈ demands) (under : shot.start below + shot.size below ≤
      start) :=
      le_floor (Nat.dvd_add (Nat.dvd_mul_left _ (shot.start below / inst.grain demands)) (shot.grain_dvd member).2.2)
        (Nat.le_trans (Nat.add_le_add_right (Nat.div_mul_le_self ..) _) under)
    exact (shot.apart demand member other member' different alive alive' meet unshared).imp (lower member)
      (lower member')

theorem nextWith_le {bound remainder value : Int} {modulus : Nat} (above : bound ≤ value)
    (leaves : (modulus : Int) ∣ value - remainder) : nextWith bound remainder modulus ≤ value := by
  obtain ⟨times, same⟩ := leaves
  obtain ⟨rest, rfl⟩ := Int.le.dest above
  have : remainder - bound = rest - modulus * times := by omega
  have := Nat.mod_le rest modulus
  rw [nextWith, ‹remainder - bound = _›, Int.sub_mul_emod_self_left, ← Int.natCast_emod]
  omega

theorem Instance.Shows.roundUp {proved : Proved} (shows : inst.Shows demands proved) :
    inst.Shows demands (proved.map (inst.roundUp demands)) := by
  obtain ⟨time, shows⟩ := shows
  refine ⟨time, fun shot span within => ?_⟩
  by_cases empty : demands = []
  · obtain ⟨bound, rfl, reached⟩ := shows shot span within
    exact ⟨_, rfl, by simpa [Instance.roundUp, empty]⟩
  let top (demand : Demand) := shot.onGrain.start demand + shot.width demand
  obtain ⟨highest, member, same⟩ := List.mem_map.mp (maxOf_mem (List.mem_map_of_mem (f := top) (List.head_mem empty)))
  obtain ⟨bound, rfl, reached⟩ := shows shot.onGrain (top highest) fun demand member =>
    same ▸ le_maxOf (List.mem_map_of_mem (f := top) member)
  have lower : top highest ≤ span := Nat.le_trans (Nat.add_le_add_right (Nat.div_mul_le_self ..) _) (within _ member)
  have onGrain : inst.grain demands ∣ top highest + inst.guard :=
    Nat.add_assoc .. ▸ Nat.dvd_add (Nat.dvd_mul_left ..) (shot.grain_dvd member).2.2
  have first := nextWith_le (remainder := -inst.guard) reached (by simpa using Int.natCast_dvd_natCast.mpr onGrain)
  have onStep := Nat.dvd_trans (inst.commonAlignment_dvd member (shot.proper _ member).2.1)
    (shot.onGrain.aligned _ member)
  have second := nextWith_le (remainder := shot.width highest) first
    (by simpa [top] using Int.natCast_dvd_natCast.mpr onStep)
  refine ⟨_, rfl, Int.le_trans ?_ (Int.le_trans second (Int.ofNat_le.mpr lower))⟩
  have least {numbers : List Int} {n : Int} (member : n ∈ numbers) : numbers.min?.getD bound ≤ n := by
    cases found : numbers.min? with
    | none => simp [List.min?_eq_none_iff.mp found] at member
    | some smallest => exact (List.min?_eq_some_iff.mp found).2 n member
  exact least (List.mem_map.mpr ⟨_, List.mem_flatMap.mpr ⟨highest, member, shot.width_mem member⟩, rfl⟩)
