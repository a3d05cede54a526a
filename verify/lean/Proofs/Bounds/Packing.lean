import Proofs.Bounds.Ways
import Checker.Bounds.Packing

/-! A piece that lies inside a stretch has a spot there, and the search misses no packing. -/

variable {inst : Instance} {demand : Demand} {stretch other : Stretch} {piece : Piece} {κ : Type}

/-! ## Spots -/

def Stretch.asPiece (stretch : Stretch) : Piece := ⟨heldByHop stretch.path stretch.duplex, stretch.width⟩

theorem Stretch.leg_of_hop {held : List Nat} (taken : held ∈ stretch.asPiece.hops) :
    ∃ leg ∈ stretch.legs, (leg.1.held stretch.duplex).map (·.number) = held := by
  simpa only [Stretch.asPiece, heldByHop, Stretch.path, List.map_map, List.mem_map, Function.comp] using taken

theorem Piece.arcs_subset (inside : piece.Inside stretch.asPiece) {number : Nat} (taken : number ∈ piece.hops.flatten) :
    number ∈ stretch.arcs := by
  obtain ⟨held, own, among⟩ := List.mem_flatten.mp taken
  obtain ⟨leg, onRoute, rfl⟩ := Stretch.leg_of_hop (inside.2 _ own)
  exact List.mem_flatMap.mpr ⟨leg.1, List.mem_map_of_mem onRoute, among⟩

/-- Arcs that a stretch holds on one core have a common core on which it holds them. -/
theorem Instance.Holds.on_one_core (holds : inst.Holds stretch) {held : List Nat} {core : Nat}
    (taken : ∀ number ∈ held, (number, core) ∈ stretch.spectra) :
    ∃ layout ∈ (inst.commonCores held).map fun core => held.map (·, core), layout ⊆ stretch.spectra := by
  obtain _ | ⟨first, rest⟩ := held
  · exact ⟨[], by simp [Instance.commonCores, List.filter_eq_nil_iff.mpr], nofun⟩
  refine ⟨_, List.mem_map_of_mem (a := core) (List.mem_range.mpr ?_), fun _ among => ?_⟩
  · obtain ⟨arc, known, same, -⟩ := holds.spectrum_known (taken first (.head _))
    obtain ⟨fewest, among, least⟩ := List.mem_map.mp (least_mem (otherwise := 1)
      (numbers := (inst.arcs.filter (·.number ∈ first :: rest)).map inst.coresOn)
      (List.ne_nil_of_mem (List.mem_map_of_mem (List.mem_filter.mpr ⟨known, by simp [same]⟩))))
    obtain ⟨isArc, own⟩ := List.mem_filter.mp among
    obtain ⟨found, known, same, exist⟩ := holds.spectrum_known (taken _ (of_decide_eq_true own))
    rw [← least, ← inst.arc_eq known isArc same]
    exact exist
  · obtain ⟨number, own, rfl⟩ := List.mem_map.mp among
    exact taken number own

theorem Instance.Holds.layout (holds : inst.Holds stretch) (inside : piece.Inside stretch.asPiece) :
    ∃ layout ∈ inst.layouts piece, layout ⊆ stretch.spectra := by
  have onLeg (held) (own : held ∈ piece.hops) : ∃ leg ∈ stretch.legs, ∀ number ∈ held,
      (number, leg.2) ∈ stretch.spectra := by
    obtain ⟨leg, onRoute, rfl⟩ := Stretch.leg_of_hop (inside.2 _ own)
    refine ⟨leg, onRoute, fun _ among => ?_⟩
    obtain ⟨arc, held, rfl⟩ := List.mem_map.mp among
    exact mem_spectra.mpr ⟨leg, onRoute, arc, held, rfl⟩
  simp only [Instance.layouts]
  split
  · generalize piece.hops = hops at onLeg
    induction hops with
    | nil => exact ⟨[], by simp [product], nofun⟩
    | cons held rest ih =>
      obtain ⟨⟨_, -, here⟩, later⟩ := List.forall_mem_cons.mp onLeg
      obtain ⟨first, listed, within⟩ := holds.on_one_core here
      obtain ⟨_, joined, others⟩ := ih later
      obtain ⟨layouts, among, rfl⟩ := List.mem_map.mp joined
      exact ⟨_, List.mem_map_of_mem (cons_mem_product listed among), List.append_subset.mpr ⟨within, others⟩⟩
  · obtain ⟨_, laid⟩ := holds.laid
    obtain ⟨core, same⟩ := laid.sameCore.resolve_left ‹_›
    refine holds.on_one_core (core := core) fun number taken => ?_
    obtain ⟨held, own, among⟩ := List.mem_flatten.mp taken
    obtain ⟨leg, onRoute, all⟩ := onLeg held own
    exact same leg onRoute ▸ all number among

/-- The spot takes no slot that the stretch, with its guard band, does not. -/
structure Spot.Under (spot : Spot) (inst : Instance) (stretch : Stretch) : Prop where
  holds : inst.Holds stretch
  start : spot.start = stretch.start
  size : spot.size ≤ stretch.width + inst.guard
  bits : ∃ layout, layout ⊆ stretch.spectra ∧ spot.bits = inst.spectrumBits layout

theorem Scene.spot_under {demands : List Demand} {time : Time} {top : Option Nat} {spots : List Spot}
    (scene : Scene inst demands time) (member : demand ∈ demands) (own : stretch ∈ scene.stretches demand)
    (within : ∀ most ∈ top, scene.Within most) (keeps : scene.Keeps (inst.bands.map (·.stop)))
    (inside : piece.Inside stretch.asPiece) (computed : inst.spots demand top piece = some spots) :
    ∃ spot ∈ spots, spot.Under inst stretch := by
  obtain ⟨starts, tested, rfl⟩ := Option.map_eq_some_iff.mp computed
  have holds := scene.holds member own
  have laid := scene.laid _ member _ own
  have narrower : piece.width ≤ stretch.width := inside.1
  obtain ⟨layout, listed, part⟩ := holds.layout inside
  refine ⟨⟨stretch.start, piece.width + inst.guard, inst.spectrumBits layout⟩,
    List.mem_flatMap.mpr ⟨_, List.mem_map_of_mem listed, List.mem_map.mpr ⟨stretch.start,
      List.mem_filter.mpr ⟨?_, decide_eq_true ⟨laid.aligned, fun most given => ?_, fun gap among => ?_,
        fun band known => ?_⟩⟩, rfl⟩⟩,
    holds, rfl, Nat.add_le_add_right narrower _, layout, part, rfl⟩
  · unfold Demand.startsBelow at tested
    split at tested
    · cases tested
      exact List.mem_singleton.mpr (laid.pinned _ ‹_›)
    · obtain ⟨most, given, rfl⟩ := Option.map_eq_some_iff.mp tested
      have := within most given _ member _ own
      exact List.mem_range.mpr (by omega)
  · have := within most given _ member _ own
    omega
  · obtain ⟨arc, taken, among⟩ := List.mem_flatMap.mp among
    obtain ⟨known, taken⟩ := List.mem_filter.mp taken
    have := laid.clear arc known (Piece.arcs_subset inside (of_decide_eq_true taken)) gap among
    omega
  · have := keeps _ member _ own _ (List.mem_map_of_mem known)
    omega

theorem Spot.Under.apart {spot spot' : Spot} (mine : spot.Under inst stretch) (theirs : spot'.Under inst other)
    (stacked : stretch.Stacked inst.guard other) : ¬spot.Clashes spot' := by
  rintro ⟨_, _, meet⟩
  obtain ⟨layout, part, bits⟩ := mine.bits
  obtain ⟨layout', part', bits'⟩ := theirs.bits
  rw [bits, bits'] at meet
  obtain ⟨_, first, second⟩ := common_of_bits meet
  obtain ⟨⟨number, core⟩, own, rfl⟩ := List.mem_map.mp first
  obtain ⟨⟨number', core'⟩, own', same⟩ := List.mem_map.mp second
  obtain ⟨arc, known, rfl, -⟩ := mine.holds.spectrum_known (part own)
  obtain ⟨arc', known', rfl, -⟩ := theirs.holds.spectrum_known (part' own')
  have below := inst.number_lt known
  have sameArc : arc'.number = arc.number := by
    simpa [Nat.mod_eq_of_lt below, Nat.mod_eq_of_lt (inst.number_lt known')] using congrArg
      (· % (2 * inst.links.length)) same
  obtain rfl : core' = core := Nat.eq_of_mul_eq_mul_left (n := 2 * inst.links.length) (by omega)
    (by dsimp only at same; omega)
  have := stacked ⟨_, part own, sameArc ▸ part' own'⟩
  have := mine.start; have := mine.size; have := theirs.start; have := theirs.size
  omega

/-! ## The search -/

variable {compete : κ → κ → Bool} {truly : κ → Spot → Prop}

/-- Each lightpath has a true spot left. -/
def Lights.Keep (lights : Lights κ) (truly : κ → Spot → Prop) : Prop := ∀ light ∈ lights, ∃ spot ∈ light.2,
    truly light.1 spot

theorem Lights.Keep.fewestFirst {lights : Lights κ} (kept : lights.Keep truly) : (fewestFirst lights).Keep truly :=
  fun light among => kept light ((List.mem_append.mp among).elim (List.mem_filter.mp · |>.1)
    (List.mem_filter.mp · |>.1))

variable (apart : ∀ tag tag' spot spot', truly tag spot → truly tag' spot' → compete tag tag' → ¬spot.Clashes spot')
include apart

theorem placeable_complete {fuel : Nat} {cases : List (Lights κ)} (kept : ∃ lights ∈ cases, lights.Keep truly) :
    placeable compete fuel cases ≠ some false := by
  fun_induction placeable with
  | case1 => nofun
  | case2 => simp at kept
  | case3 => nofun
  | case4 _ _ _ _ ih =>
    obtain ⟨_, _ | ⟨_, later⟩, kept⟩ := kept
    · exact nomatch kept _ (.head _)
    · exact ih ⟨_, later, kept⟩
  | case5 _ tag spot spots others _ beside ih =>
    obtain ⟨_, _ | ⟨_, later⟩, kept⟩ := kept
    case tail => exact ih ⟨_, .tail _ (.tail _ later), kept⟩
    obtain ⟨⟨_, _ | ⟨_, later⟩, real⟩, rest⟩ := List.forall_mem_cons.mp kept
    case tail => exact ih ⟨_, .tail _ (.head _), List.forall_mem_cons.mpr ⟨⟨_, later, real⟩, rest⟩⟩
    refine ih ⟨_, .head _, Lights.Keep.fewestFirst fun _ among => ?_⟩
    obtain ⟨light, listed, rfl⟩ := List.mem_map.mp among
    obtain ⟨own, left, real'⟩ := rest light listed
    split
    · exact ⟨own, List.mem_filter.mpr ⟨left, decide_eq_true (apart _ _ _ _ real real' ‹_›)⟩, real'⟩
    · exact ⟨own, left, real'⟩

theorem allPlaceable_complete {lights : Lights κ} (kept : lights.Keep truly) :
    allPlaceable compete (entangled lights) ≠ some false := by
  have each : ∀ group ∈ entangled lights, group.Keep truly := fun _ among => by
    obtain ⟨_, -, rfl⟩ := List.mem_map.mp among
    exact fun light own => kept light (List.mem_filter.mp own).1
  generalize entangled lights = groups at each
  induction groups with
  | nil => nofun
  | cons group others ih =>
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp each
    unfold allPlaceable
    split
    · exact ih later
    · exact placeable_complete apart ⟨_, .head _, here.fewestFirst⟩
