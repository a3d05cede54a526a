import Proofs.Bounds.Sums
import Checker.Bounds.Routes

/-! Facts about the arcs of a network, and about the paths that a demand may take. -/

variable {inst : Instance} {arc arc' : Arc} {hop : Hop} {duplex : Bool} {path : Path} {source target : Name}

theorem Instance.mem_arcs :
    arc ∈ inst.arcs ↔ inst.links[arc.position]? = some arc.link ∧ (arc.link.oneWay → ¬arc.reversed) := by
  obtain ⟨link, position, reversed⟩ := arc
  simp only [Instance.arcs, List.mem_flatMap, Prod.exists, List.mem_zipIdx_iff_getElem?]
  constructor
  · grind
  · exact fun ⟨found, _⟩ => ⟨link, position, found, by cases reversed <;> simp_all⟩

theorem Instance.link_of_arc (known : arc ∈ inst.arcs) : arc.link ∈ inst.links :=
  List.mem_of_getElem? (inst.mem_arcs.mp known).1

theorem Instance.number_lt (known : arc ∈ inst.arcs) : arc.number < 2 * inst.links.length := by
  have := (List.getElem?_eq_some_iff.mp (inst.mem_arcs.mp known).1).1
  have := arc.reversed.toNat_le
  unfold Arc.number; omega

theorem Instance.arc_eq (known : arc ∈ inst.arcs) (known' : arc' ∈ inst.arcs) (same : arc.number = arc'.number) :
    arc = arc' := by
  obtain ⟨link, position, reversed⟩ := arc
  obtain ⟨link', position', reversed'⟩ := arc'
  have : position = position' ∧ reversed = reversed' := by
    cases reversed <;> cases reversed' <;> simp [Arc.number] at same ⊢ <;> omega
  simp_all [Instance.mem_arcs]

theorem Instance.hop_eq {hop' : Hop} (known : hop ∈ inst.hops) (known' : hop' ∈ inst.hops)
    (same : hop.number = hop'.number) : hop = hop' := by
  obtain ⟨arc, member, rfl⟩ := List.mem_map.mp known
  obtain ⟨arc', member', rfl⟩ := List.mem_map.mp known'
  rw [inst.arc_eq member member' same]

theorem Instance.back_spec (known : hop ∈ inst.hops) (back : hop.back = some arc) :
    arc ∈ inst.arcs ∧ arc.tail = hop.head ∧ arc.head = hop.tail := by
  obtain ⟨forth, member, rfl⟩ := List.mem_map.mp known
  simp only [Arc.wayBack] at back
  split at back
  · split at back
    · have : arc ∈ inst.between forth.head forth.tail := by simp_all
      simpa [Instance.between] using this
    · cases back
  · cases back
    cases direction : forth.reversed <;> simp_all [Instance.mem_arcs, Arc.tail, Arc.head]

theorem Hop.mem_held : arc ∈ hop.held duplex ↔ arc = hop.toArc ∨ duplex ∧ hop.back = some arc := by
  cases duplex <;> simp [Hop.held]

theorem Instance.held_known (known : hop ∈ inst.hops) (held : arc ∈ hop.held duplex) : arc ∈ inst.arcs := by
  rcases Hop.mem_held.mp held with rfl | ⟨_, back⟩
  · exact inst.arc_of_hop known
  · exact (inst.back_spec known back).1

theorem mem_heldNumbers {number : Nat} :
    number ∈ heldNumbers path duplex ↔ ∃ hop ∈ path, ∃ arc ∈ hop.held duplex, arc.number = number := by
  simp [heldNumbers]

theorem heldNumbers_cons :
    heldNumbers (hop :: path) duplex = (hop.held duplex).map (·.number) ++ heldNumbers path duplex := by
  simp [heldNumbers]

theorem Walk.target_mem (walk : Walk source path target) : target ∈ source :: path.map (·.head) := by
  induction path generalizing source <;> grind [Walk]

/-- A simple path holds no arc twice, even in both directions. -/
theorem Walk.held_nodup (walk : Walk source path target) (known : ∀ hop ∈ path, hop ∈ inst.hops)
    (simple : (source :: path.map (·.head)).Nodup) : (heldNumbers path duplex).Nodup := by
  induction path generalizing source with
  | nil => simp [heldNumbers]
  | cons hop rest ih =>
    obtain ⟨rfl, walk⟩ := walk
    obtain ⟨fresh, simple⟩ := List.nodup_cons.mp simple
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp known
    rw [heldNumbers_cons, List.nodup_append]
    refine ⟨?_, ih walk later simple, ?_⟩
    · cases duplex <;> cases back : hop.back <;> simp [Hop.held, back]
      intro same
      obtain ⟨member, tail, -⟩ := inst.back_spec here back
      rw [← inst.arc_eq (inst.arc_of_hop here) member same] at tail
      simp [tail] at fresh
    · simp only [List.mem_map, mem_heldNumbers]
      rintro _ ⟨arc, held, rfl⟩ _ ⟨hop', member, arc', held', rfl⟩ same
      obtain rfl := inst.arc_eq (inst.held_known here held) (inst.held_known (later _ member) held') same
      have := walk.tail_mem member
      have : hop'.head ∈ rest.map (·.head) := List.mem_map_of_mem member
      have := inst.back_spec (arc := arc) here
      have := inst.back_spec (arc := arc) (later _ member)
      rw [Hop.mem_held] at held held'
      simp only [List.map_cons] at fresh
      clear ih known later
      grind

/-! ## Lengths -/

@[simp] theorem lengthKm_nil : lengthKm [] duplex = 0 := rfl
@[simp] theorem lengthKm_cons : lengthKm (hop :: path) duplex = hop.km duplex + lengthKm path duplex := rfl

theorem Hop.km_mono {duplex' : Bool} (more : duplex → duplex') : hop.km duplex ≤ hop.km duplex' := by
  cases duplex <;> cases duplex' <;> cases back : hop.back <;> simp_all [Hop.km] <;> grind

theorem lengthKm_mono {duplex' : Bool} (more : duplex → duplex') : lengthKm path duplex ≤ lengthKm path duplex' := by
  induction path with
  | nil => exact Rat.le_refl
  | cons hop rest ih => have := hop.km_mono more; simp only [lengthKm_cons]; grind

theorem Instance.WellFormed.km_nonneg (wellFormed : inst.WellFormed) (known : hop ∈ inst.hops) :
    0 ≤ hop.km duplex :=
  Rat.le_trans (wellFormed .linkLength _ (inst.link_of_arc (inst.arc_of_hop known)))
    (hop.km_mono (duplex := false) nofun)

theorem Instance.WellFormed.length_nonneg (wellFormed : inst.WellFormed) (known : ∀ hop ∈ path, hop ∈ inst.hops) :
    0 ≤ lengthKm path duplex := by
  induction path with
  | nil => exact Rat.le_refl
  | cons hop rest ih =>
    exact Rat.add_nonneg (wellFormed.km_nonneg (known _ (.head _))) (ih fun _ later => known _ (.tail _ later))

/-! ## Widths -/

variable {km km' : Rat} {named : Option Name} {size : Size}

theorem Instance.formats_mono (shorter : km ≤ km') : inst.formats named km' ⊆ inst.formats none km := by
  intro format
  simp only [Instance.formats, List.mem_filter]
  grind

/-- A shorter route, with a free choice of format, needs no more slots. -/
theorem Instance.need_mono (shorter : km ≤ km') (reached : inst.adaptive size → inst.formats named km' ≠ []) :
    inst.need size none km ≤ inst.need size named km' := by
  by_cases adaptive : inst.adaptive size
  · obtain ⟨format, member, same⟩ := List.mem_map.mp (least_mem (otherwise := size.slotsWith none)
      (numbers := (inst.formats named km').map fun format => size.slotsWith (some format))
        (by simpa using reached adaptive))
    simp only [Instance.need, ← same, Nat.add_le_add_iff_right]
    exact least_le (List.mem_map_of_mem (inst.formats_mono shorter member))
  · simp [inst.need_fixed adaptive]

theorem Instance.formats_ne_nil (shorter : km ≤ km') (reached : inst.formats named km' ≠ []) :
    inst.formats none km ≠ [] :=
  fun empty => reached (List.subset_nil.mp (empty ▸ inst.formats_mono shorter))

theorem Instance.WellFormed.need_pos (wellFormed : inst.WellFormed) (positive : size.Positive) :
    0 < inst.need size named km := by
  have each (format : Option Modulation) (known : ∀ one ∈ format, one ∈ inst.modulations) :
      0 < size.slotsWith format := by
    cases size with
    | width slots => exact positive
    | gbps rate =>
      have : 0 < (format.map (·.gbpsPerSlot)).getD 50 := by
        cases format with
        | none => decide
        | some one => exact (wellFormed .modulations one (known one rfl)).2
      have : 0 < rate / (format.map (·.gbpsPerSlot)).getD 50 := Rat.mul_pos positive (Rat.inv_pos.mpr this)
      have := Rat.lt_ceil_iff (y := 0).mpr this
      simp only [Size.slotsWith]; omega
  refine Nat.add_pos_left ?_ _
  cases found : ((inst.formats named km).map fun format => size.slotsWith (some format)).min? with
  | none => exact each none nofun
  | some least =>
    obtain ⟨format, member, rfl⟩ := List.mem_map.mp (List.min?_mem found)
    exact each _ (by simpa using (List.mem_filter.mp member).1)

/-! ## Allowed paths -/

/-- The path is one that the demand may take. -/
structure Instance.Permits (inst : Instance) (demand : Demand) (path : Path) : Prop where
  known : ∀ hop ∈ path, hop ∈ inst.hops
  walk : Walk demand.source path demand.target
  simple : (demand.source :: path.map (·.head)).Nodup
  listed : ∀ routes ∈ demand.routes, ∃ route ∈ routes, Follows path route.steps
  allowed : (inst.trip demand).Allows path
  inReach : inst.adaptive demand.size → inst.formats none (lengthKm path demand.duplex) ≠ []

theorem Instance.mem_matching {step : Step} : hop ∈ inst.matching step ↔ hop ∈ inst.hops ∧ hop.Fits step := by
  simp only [Instance.matching, List.mem_filter, decide_eq_true_eq]

theorem Trip.mayTake_iff {trip : Trip} : trip.mayTake hop ↔
    (trip.duplex → hop.back.isSome) ∧ ∀ name ∈ trip.avoid, name ∉ hop.touched trip.duplex := by
  simp only [Trip.mayTake, decide_eq_true_eq]

theorem map_fst_spectra {legs : List (Hop × Nat)} :
    (spectra legs duplex).map (·.1) = heldNumbers (legs.map (·.1)) duplex := by
  simp [spectra, heldNumbers, List.map_flatMap, List.flatMap_map, Function.comp_def]

theorem mem_spectra {legs : List (Hop × Nat)} {spectrum : Nat × Nat} :
    spectrum ∈ spectra legs duplex ↔ ∃ leg ∈ legs, ∃ arc ∈ leg.1.held duplex, (arc.number, leg.2) = spectrum := by
  simp only [spectra, List.mem_flatMap, List.mem_map]
