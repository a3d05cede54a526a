import Proofs.Bounds.Scene

/-! Rounding a bound up to the grain.

Round every start of a scene down to a multiple of the grain. Pins and aligned starts do not move, and nothing
crosses the top of a gap or of another lightpath, since all of those are multiples too. So the result is a scene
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

theorem Scene.width_mem (scene : Scene inst demands time) (member : demand ∈ demands) {stretch : Stretch}
    (own : stretch ∈ scene.stretches demand) : stretch.width ∈ inst.lightpathWidths demand :=
  (scene.laid _ member _ own).width ▸ (scene.suits member own).width_mem

theorem Instance.grain_dvd (member : demand ∈ demands) :
    inst.grain demands ∣ demand.start.getD 0 ∧ inst.grain demands ∣ inst.properAlign demand ∧
      ∀ width ∈ inst.lightpathWidths demand, inst.grain demands ∣ width + inst.guard := by
  refine ⟨?_, ?_, fun width listed => ?_⟩ <;>
    refine gcdOf_dvd (List.mem_append_right _ (List.mem_flatMap.mpr ⟨demand, member, ?_⟩))
  · exact .head _
  · exact .tail _ (.head _)
  · exact .tail _ (.tail _ (List.mem_map.mpr ⟨_, listed, rfl⟩))

def Stretch.onGrain (grain : Nat) (stretch : Stretch) : Stretch :=
  { stretch with start := stretch.start / grain * grain }

theorem Stretch.Stacked.onGrain {guard grain : Nat} {stretch other : Stretch} (stacked : stretch.Stacked guard other)
    (divides : grain ∣ stretch.width + guard) (divides' : grain ∣ other.width + guard) :
    (stretch.onGrain grain).Stacked guard (other.onGrain grain) := by
  have lower {below size start : Nat} (divides : grain ∣ size) (under : below + size ≤ start) :=
    le_floor (Nat.dvd_add (Nat.dvd_mul_left _ (below / grain)) divides)
      (Nat.le_trans (Nat.add_le_add_right (Nat.div_mul_le_self ..) _) under)
  exact fun meet => (stacked meet).imp (lower divides) (lower divides')

theorem Instance.Laid.onGrain {stretch : Stretch} (laid : inst.Laid demand stretch) (member : demand ∈ demands)
    (positive : 0 < inst.alignOf demand) : inst.Laid demand (stretch.onGrain (inst.grain demands)) where
  duplex := laid.duplex
  width := laid.width
  coreExists := laid.coreExists
  sameCore := laid.sameCore
  aligned := by
    have divides := (inst.grain_dvd member).2.1
    unfold Instance.properAlign at divides
    split at divides
    · rw [Stretch.onGrain, Nat.div_mul_cancel (Nat.dvd_trans divides laid.aligned)]
      exact laid.aligned
    · exact (show inst.alignOf demand = 1 by omega) ▸ Nat.one_dvd _
  pinned pin given := by
    have divides := (inst.grain_dvd member).1
    rw [Option.mem_def.mp given] at divides
    rw [Stretch.onGrain, laid.pinned pin given]
    exact Nat.div_mul_cancel divides
  clear arc known taken gap listed := by
    have := Nat.div_mul_le_self stretch.start (inst.grain demands)
    exact (laid.clear arc known taken gap listed).imp (by simp only [Stretch.onGrain]; omega)
      (le_floor (gcdOf_dvd (List.mem_append_left _ (inst.gap_top known listed))))

theorem Scene.size_dvd (scene : Scene inst demands time) (member : demand ∈ demands) {stretch : Stretch}
    (own : stretch ∈ scene.stretches demand) : inst.grain demands ∣ stretch.width + inst.guard :=
  (inst.grain_dvd member).2.2 _ (scene.width_mem member own)

def Scene.onGrain (scene : Scene inst demands time) : Scene inst demands time :=
  { scene with
    stretches := fun demand => (scene.stretches demand).map (·.onGrain (inst.grain demands))
    hops_eq := fun demand member => by rw [List.flatMap_map]; exact scene.hops_eq demand member
    covered := fun demand member => by rw [List.map_map]; exact scene.covered demand member
    laid := fun demand member => List.forall_mem_map.mpr fun _ own =>
      (scene.laid _ member _ own).onGrain member (Nat.lcm_pos (scene.wellFormed .align) (scene.proper _ member).2.1)
    ownApart := fun demand member alive => List.pairwise_map.mpr <|
      (scene.ownApart demand member alive).imp_of_mem fun mine theirs stacked =>
        stacked.onGrain (scene.size_dvd member mine) (scene.size_dvd member theirs)
    apart := fun demand member other member' different alive alive' unshared =>
      List.forall_mem_map.mpr fun _ mine => List.forall_mem_map.mpr fun _ theirs =>
        (scene.apart demand member other member' different alive alive' unshared _ mine _ theirs).onGrain
          (scene.size_dvd member mine) (scene.size_dvd member' theirs) }

theorem nextWith_le {bound remainder value : Int} {modulus : Nat} (above : bound ≤ value)
    (leaves : (modulus : Int) ∣ value - remainder) : nextWith bound remainder modulus ≤ value := by
  obtain ⟨times, same⟩ := leaves
  obtain ⟨rest, rfl⟩ := Int.le.dest above
  have : remainder - bound = rest - modulus * times := by omega
  have := Nat.mod_le rest modulus
  rw [nextWith, ‹remainder - bound = _›, Int.sub_mul_emod_self_left, ← Int.natCast_emod]
  omega

theorem Instance.Forces.roundUp {proved : Proved} (forces : inst.Forces demands proved) :
    inst.Forces demands (proved.map (inst.roundUp demands)) := by
  obtain ⟨time, forces⟩ := forces
  refine ⟨time, fun scene span within => ?_⟩
  by_cases empty : demands = []
  · obtain ⟨bound, rfl, reached⟩ := forces scene span within
    exact ⟨_, rfl, by simpa [Instance.roundUp, empty]⟩
  let top (stretch : Stretch) := stretch.start / inst.grain demands * inst.grain demands + stretch.width
  have listed {demand stretch} (member : demand ∈ demands) (own : stretch ∈ scene.stretches demand) :
    top stretch ∈ (demands.flatMap scene.stretches).map top :=
      List.mem_map_of_mem (List.mem_flatMap.mpr ⟨_, member, own⟩)
  obtain ⟨highest, among, same⟩ := List.mem_map.mp
    (maxOf_mem (listed (List.head_mem empty) (List.head_mem (scene.stretches_ne_nil (List.head_mem empty)))))
  obtain ⟨demand, member, own⟩ := List.mem_flatMap.mp among
  obtain ⟨bound, rfl, reached⟩ := forces scene.onGrain (top highest) fun _ member =>
    List.forall_mem_map.mpr fun _ own => same ▸ le_maxOf (listed member own)
  have lower : top highest ≤ span :=
    Nat.le_trans (Nat.add_le_add_right (Nat.div_mul_le_self ..) _) (within _ member _ own)
  have onGrain : inst.grain demands ∣ top highest + inst.guard :=
    Nat.add_assoc .. ▸ Nat.dvd_add (Nat.dvd_mul_left ..) (scene.size_dvd member own)
  have first := nextWith_le (remainder := -inst.guard) reached (by simpa using Int.natCast_dvd_natCast.mpr onGrain)
  have onStep := Nat.dvd_trans (inst.commonAlignment_dvd member (scene.proper _ member).2.1)
    (scene.onGrain.laid _ member _ (List.mem_map_of_mem own)).aligned
  have second := nextWith_le (remainder := highest.width) first
    (by simpa [top, Stretch.onGrain] using Int.natCast_dvd_natCast.mpr onStep)
  refine ⟨_, rfl, Int.le_trans ?_ (Int.le_trans second (Int.ofNat_le.mpr lower))⟩
  have least {numbers : List Int} {n : Int} (member : n ∈ numbers) : numbers.min?.getD bound ≤ n := by
    cases found : numbers.min? with
    | none => simp [List.min?_eq_none_iff.mp found] at member
    | some smallest => exact (List.min?_eq_some_iff.mp found).2 n member
  exact least (List.mem_map.mpr ⟨_, List.mem_flatMap.mpr ⟨demand, member, scene.width_mem member own⟩, rfl⟩)
