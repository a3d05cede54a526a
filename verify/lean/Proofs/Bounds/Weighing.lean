import Proofs.Bounds.Grain
import Checker.Bounds.Weighing

/-! Stacked lightpaths pay no more than the weighted room.

A route's price is a weighted sum of how often it uses each arc and passes each junction. For each of those, count the
uses by the lightpaths that cover one slot. `Measure.room_fits` turns that count into a bound over all slots. -/

variable {inst : Instance} {crowd : List Stretch} {duplex : Bool}

/-- How often a route passes from one of these arcs' links to another. -/
def turns (junction : List Nat) (duplex : Bool) (entry : Option Nat) : Path → Nat
  | [] => 0
  | hop :: rest =>
    (if entry.any (· ∈ junction) ∧ hop.number ∈ junction then 1 else 0) + turns junction duplex (hop.entry duplex) rest

/-- Each turn takes two arcs of the junction. -/
theorem two_mul_turns (junction : List Nat) (entry : Option Nat) (path : Path) :
    2 * turns junction duplex entry path ≤ (entry.toList ++ heldNumbers path duplex).countP (· ∈ junction) := by
  induction path generalizing entry with
  | nil => simp [turns]
  | cons hop rest ih =>
    have held : (hop.held duplex).map (·.number) = hop.number :: (hop.entry duplex).toList := by
      cases duplex <;> cases back : hop.back <;> simp [Hop.held, Hop.entry, back]
    have := ih (hop.entry duplex)
    rw [heldNumbers_cons, held, turns, List.cons_append, List.countP_append, List.countP_cons]
    generalize (hop.entry duplex).toList ++ _ = later at this ⊢
    split
    · cases entry <;> simp_all <;> omega
    · omega

/-- A route's price, arc by arc and junction by junction. -/
def Weighing.itemised (weighing : Weighing inst) (duplex : Bool) (entry : Option Nat) (path : Path) : Nat :=
  sumOver weighing.arcs (fun arc => arc.2 * (heldNumbers path duplex).countP (· = arc.1.val.number)) +
    sumOver weighing.junctions fun junction => junction.2 * turns (numbersOf junction.1) duplex entry path

theorem Weighing.ofPath_le (weighing : Weighing inst) (entry : Option Nat) (path : Path) :
    weighing.prices.ofPath duplex entry path ≤ weighing.itemised duplex entry path := by
  unfold Weighing.itemised
  induction path generalizing entry with
  | nil => simp [Prices.ofPath]
  | cons hop rest ih =>
    have arcs : weighing.prices.hop duplex hop ≤
        sumOver weighing.arcs fun arc => arc.2 * ((hop.held duplex).map (·.number)).countP (· = arc.1.val.number) := by
      simp only [Weighing.prices, getD_groupBy, sumOver_filter]
      rw [sumOver_comm]
      refine sumOver_le fun arc _ => ?_
      rw [← sumOver_indicator, sumOver_map, ← sumOver_mul]
      exact sumOver_le fun _ _ => by grind
    have junctions : (entry.map (weighing.prices.turn · hop.number)).getD 0 ≤ sumOver weighing.junctions fun junction =>
        junction.2 * if entry.any (· ∈ numbersOf junction.1) ∧ hop.number ∈ numbersOf junction.1 then 1 else 0 := by
      cases entry with
      | none => exact Nat.zero_le _
      | some number =>
        simp only [Weighing.prices, Cache.get_eq, Weighing.turn, Option.map_some, Option.getD_some]
        exact sumOver_le fun _ _ => by split <;> simp_all
    have := ih (hop.entry duplex)
    simp only [Prices.ofPath, Prices.ofHop, heldNumbers_cons, List.countP_append, turns, Nat.mul_add, sumOver_add]
    omega

section

variable (known : ∀ stretch ∈ crowd, inst.Holds stretch) (apart : crowd.Pairwise (¬·.Meets ·))
include known apart

/-- Lightpaths that meet nowhere take each spectrum once at most. -/
theorem taken_le {wanted : Nat × Nat → Bool} (choices : List (Nat × Nat))
    (among : ∀ stretch ∈ crowd, ∀ spectrum ∈ stretch.spectra, wanted spectrum → spectrum ∈ choices) :
    sumOver crowd (fun stretch => stretch.spectra.countP wanted) ≤ choices.length := by
  have once : (crowd.flatMap (·.spectra)).Nodup := List.pairwise_flatMap.mpr
    ⟨fun _ member => (known _ member).spectra_nodup,
      apart.imp fun apart _ first _ second same => apart ⟨_, first, same ▸ second⟩⟩
  have := List.Nodup.length_le_of_subset (once.filter wanted) (l₂ := choices) fun spectrum taken => by
    obtain ⟨taken, wanted⟩ := List.mem_filter.mp taken
    obtain ⟨stretch, member, taken⟩ := List.mem_flatMap.mp taken
    exact among stretch member spectrum taken wanted
  rwa [← List.countP_eq_length_filter, List.countP_flatMap, ← sumOver_eq] at this

theorem on_arcs_le (arcs : List (KnownArc inst)) :
    sumOver crowd (fun stretch => stretch.arcs.countP (· ∈ numbersOf arcs)) ≤
      sumOver arcs (inst.coresOn ·.val) := by
  simp only [← Stretch.map_spectra, List.countP_map]
  refine Nat.le_trans (taken_le known apart
    (arcs.flatMap fun arc => (List.range (inst.coresOn arc.val)).map (arc.val.number, ·)) ?_) (by simp [sumOver_eq])
  intro stretch member spectrum taken wanted
  obtain ⟨arc, listed, number⟩ := List.mem_map.mp (of_decide_eq_true wanted)
  obtain ⟨own, ownKnown, same, exist⟩ := (known _ member).spectrum_known taken
  obtain rfl := inst.arc_eq ownKnown arc.property (same.trans number.symm)
  exact List.mem_flatMap.mpr ⟨arc, listed, List.mem_map.mpr ⟨_, List.mem_range.mpr exist, Prod.ext same rfl⟩⟩

theorem turns_le (arcs : List (KnownArc inst)) :
    sumOver crowd (fun stretch => turns (numbersOf arcs) stretch.duplex none stretch.path) ≤ passing arcs := by
  have twice (stretch : Stretch) : 2 * turns (numbersOf arcs) stretch.duplex none stretch.path ≤
    stretch.arcs.countP (· ∈ numbersOf arcs) := two_mul_turns _ none _
  unfold passing
  split
  · have := Nat.le_trans (sumOver_le fun stretch _ => twice stretch) (on_arcs_le known apart arcs)
    rw [sumOver_mul] at this
    omega
  -- Without switching, each lightpath passes on one core, and each core has its own half of the links.
  let onCore (stretch : Stretch) (core : Nat) :=
    stretch.spectra.countP fun spectrum => spectrum.1 ∈ numbersOf arcs ∧ spectrum.2 = core
  let cores := List.range (maxOf (arcs.map (inst.coresOn ·.val)))
  calc _ ≤ sumOver crowd fun stretch => sumOver cores (onCore stretch · / 2) := sumOver_le fun stretch member => ?_
    _ = sumOver cores fun core => sumOver crowd (onCore · core / 2) := sumOver_comm ..
    _ ≤ sumOver cores fun _ => arcs.length / 2 := sumOver_le fun core _ => ?_
    _ = _ := by simp [cores, Nat.mul_comm]
  · have twice := twice stretch
    rw [← Stretch.map_spectra, List.countP_map] at twice
    by_cases straight : turns (numbersOf arcs) stretch.duplex none stretch.path = 0
    · omega
    obtain ⟨spectrum, taken, within⟩ := List.countP_pos_iff.mp (Nat.lt_of_lt_of_le (by omega) twice)
    obtain ⟨arc, listed, number⟩ := List.mem_map.mp (of_decide_eq_true within)
    obtain ⟨own, ownKnown, same, exist⟩ := (known _ member).spectrum_known taken
    obtain rfl := inst.arc_eq ownKnown arc.property (same.trans number.symm)
    refine Nat.le_trans ?_ (le_sumOver (item := spectrum.2) _ (List.mem_range.mpr
      (Nat.lt_of_lt_of_le exist (le_maxOf (List.mem_map.mpr ⟨arc, listed, rfl⟩)))))
    have : 2 * _ ≤ onCore stretch spectrum.2 := Nat.le_trans twice (List.countP_mono_left fun other also within =>
      decide_eq_true ⟨of_decide_eq_true within, (known _ member).same_core ‹_› also taken⟩)
    omega
  · have all : sumOver crowd (onCore · core) ≤ _ := taken_le known apart ((numbersOf arcs).map (·, core))
      fun _ _ spectrum _ wanted =>
        have ⟨within, same⟩ := of_decide_eq_true wanted
        List.mem_map.mpr ⟨spectrum.1, within, same ▸ rfl⟩
    have halves : sumOver crowd (fun stretch => 2 * (onCore stretch core / 2)) ≤ sumOver crowd (onCore · core) :=
      sumOver_le fun _ _ => Nat.mul_div_le ..
    rw [sumOver_mul] at halves
    rw [List.length_map, numbersOf, List.length_map] at all
    omega

end

theorem commonGaps_cases {arcs : List (KnownArc inst)} {arc : KnownArc inst} (member : arc ∈ arcs) :
    commonGaps arcs = inst.gaps arc.val.link ∨ commonGaps arcs = [] := by
  obtain _ | ⟨first, rest⟩ := arcs
  · cases member
  simp only [commonGaps]
  split
  · next alike => exact .inl (by cases member; rfl; exact (alike arc ‹_›).symm)
  · exact .inr rfl

/-- These lightpaths are stacked wherever they meet, start on the measure's steps, and end by `span`. -/
structure Instance.Crowd (inst : Instance) (measure : Measure) (span : Nat) (crowd : List Stretch) : Prop where
  guard : measure.guard = inst.guard
  step : 0 < measure.step
  unit : 0 < measure.unit
  stacked : crowd.Pairwise (Stretch.Stacked inst.guard)
  each : ∀ stretch ∈ crowd, inst.Holds stretch ∧ measure.step ∣ stretch.start ∧ stretch.start + stretch.width ≤ span

variable {measure : Measure} {span : Nat}

/-- From a bound on the uses by lightpaths that meet nowhere, to a bound over all slots. -/
theorem Instance.Crowd.uses_fit (fits : inst.Crowd measure span crowd) (uses : Stretch → Nat) (cap : Nat)
    (gaps : List Slots)
    (atOnce : ∀ some : List Stretch, (∀ stretch ∈ some, inst.Holds stretch) → some.Pairwise (¬·.Meets ·) →
      sumOver some uses ≤ cap)
    (clear : ∀ stretch, inst.Holds stretch → uses stretch ≠ 0 →
      Avoids stretch.start (stretch.start + stretch.width) gaps) :
    sumOver crowd (fun stretch => uses stretch * measure.units stretch.width) ≤ cap * measure.room span 0 gaps := by
  refine Measure.room_fits (start := Stretch.start) (fun slot => ?_) fits.step fits.unit (Nat.dvd_zero _)
    fun stretch member used =>
    have ⟨holds, aligned, within⟩ := fits.each stretch member
    ⟨clear stretch holds used, holds.wide, aligned, Nat.zero_le _, within⟩
  have grown {lower upper : Stretch} (first : lower ∈ crowd) (second : upper ∈ crowd)
      (below : lower.start + (lower.width + inst.guard) ≤ upper.start) :
      lower.start + measure.size lower.width ≤ upper.start := by
    have : measure.size lower.width ≤ _ :=
      padded_le (Nat.dvd_sub (fits.each _ second).2.1 (fits.each _ first).2.1) (by have := fits.guard; omega)
    omega
  have := atOnce (crowd.filter fun stretch => stretch.start ≤ slot ∧ slot < stretch.start + measure.size stretch.width)
    (fun stretch member => (fits.each stretch (List.mem_filter.mp member).1).1)
    (List.pairwise_filter.mpr (fits.stacked.imp_of_mem fun first second stacked covers covers' meet => by
      have := (stacked meet).imp (grown first second) (grown second first)
      simp only [decide_eq_true_eq] at covers covers'
      omega))
  simpa [sumOver_filter] using this

/-- The weighted room that a lightpath takes. -/
def Stretch.takes (measure : Measure) (weighing : Weighing inst) (stretch : Stretch) : Nat :=
  measure.units stretch.width * weighing.itemised stretch.duplex none stretch.path

theorem Instance.Crowd.takes_fit (fits : inst.Crowd measure span crowd) (weighing : Weighing inst) :
    sumOver crowd (Stretch.takes measure weighing) ≤ measure.weightedRoom weighing.supply span := by
  unfold Stretch.takes Weighing.itemised
  simp only [Nat.mul_add, sumOver_add, Measure.weightedRoom, Weighing.supply, sumOver_append, sumOver_map,
    ← sumOver_mul]
  have weighted {uses : Stretch → Nat} {cap room : Nat} (weight : Nat)
      (fit : sumOver crowd (fun stretch => uses stretch * measure.units stretch.width) ≤ cap * room) :
      sumOver crowd (fun stretch => measure.units stretch.width * (weight * uses stretch)) ≤ weight * cap * room := by
    rw [Nat.mul_assoc]
    refine Nat.le_trans ?_ (Nat.mul_le_mul_left weight fit)
    rw [← sumOver_mul]
    exact sumOver_le fun _ _ => Nat.le_of_eq (by ac_rfl)
  apply Nat.add_le_add <;> rw [sumOver_comm] <;> refine sumOver_le fun ⟨used, weight⟩ _ =>
    weighted weight (fits.uses_fit _ _ _ ?_ ?_)
  · intro some known apart
    simpa [numbersOf, Stretch.arcs] using on_arcs_le known apart [used]
  · intro stretch holds uses
    obtain ⟨number, taken, same⟩ := List.countP_pos_iff.mp (Nat.pos_of_ne_zero uses)
    exact holds.clear used (of_decide_eq_true same ▸ taken)
  · exact fun some known apart => turns_le known apart used
  · intro stretch holds uses
    obtain ⟨number, taken, within⟩ := List.countP_pos_iff.mp
      (Nat.lt_of_lt_of_le (Nat.mul_pos Nat.two_pos (Nat.pos_of_ne_zero uses)) (two_mul_turns (numbersOf used) none _))
    obtain ⟨arc, listed, rfl⟩ := List.mem_map.mp (of_decide_eq_true within)
    rcases commonGaps_cases listed with same | same <;> rw [same]
    · exact holds.clear arc taken
    · nofun

/-! ## Scenes -/

variable {demands all : List Demand} {time : Time} (scene : Scene inst demands time)

/-- The weighted room that all the lightpaths of a demand take. -/
def Scene.takes (measure : Measure) (weighing : Weighing inst) (demand : Demand) : Nat :=
  sumOver (scene.stretches demand) (Stretch.takes measure weighing)

/-- What they pay at these prices. -/
def Scene.pays (measure : Measure) (prices : Prices) (demand : Demand) : Nat :=
  sumOver (scene.stretches demand) fun stretch =>
    measure.units stretch.width * prices.ofPath stretch.duplex none stretch.path

theorem Scene.pays_le (weighing : Weighing inst) (demand : Demand) :
    scene.pays measure weighing.prices demand ≤ scene.takes measure weighing demand :=
  sumOver_le fun _ _ => Nat.mul_le_mul_left _ (weighing.ofPath_le none _)

/-- Demands that are alive and stacked fit in the weighted room. `all` may hold more demands than the scene does. -/
theorem Scene.takes_fit {unit : Nat} {crowd : List Demand} (positive : 0 < unit) (part : demands ⊆ all)
    (within : scene.Within span) (known : ∀ demand ∈ crowd, demand ∈ demands ∧ demand.lifetime.Contains time)
    (stacked : crowd.Pairwise scene.Stacked) (weighing : Weighing inst) :
    sumOver crowd (scene.takes ⟨inst.guard, inst.commonAlignment all, unit⟩ weighing) ≤
      Measure.weightedRoom ⟨inst.guard, inst.commonAlignment all, unit⟩ weighing.supply span := by
  unfold Scene.takes
  rw [← sumOver_flatMap]
  refine Instance.Crowd.takes_fit ⟨rfl, scene.wellFormed.commonAlignment_pos, positive, List.pairwise_flatMap.mpr
    ⟨fun _ member => scene.ownApart _ (known _ member).1 (known _ member).2, stacked⟩, fun stretch among => ?_⟩ weighing
  obtain ⟨demand, member, own⟩ := List.mem_flatMap.mp among
  have member := (known _ member).1
  exact ⟨scene.holds member own, Nat.dvd_trans (inst.commonAlignment_dvd (part member) (scene.proper _ member).2.1)
    (scene.laid _ member _ own).aligned, within _ member _ own⟩

theorem Measure.cost_mono (measure : Measure) {width width' weight weight' : Nat} (narrower : width ≤ width')
    (lighter : weight ≤ weight') : measure.units width * weight ≤ measure.units width' * weight' :=
  Nat.mul_le_mul (Nat.div_le_div_right (padded_mono (Nat.add_le_add_right narrower _))) lighter

variable {scene} in
theorem Weighing.spanFor_le {weighing : Weighing inst} {needed : Nat} {proved : Proved}
    (computed : weighing.spanFor measure needed = .ok proved) (within : scene.Within span)
    (fits : ∀ top, scene.Within top → needed ≤ measure.weightedRoom weighing.supply top) : ∃ bound ∈ proved, bound ≤
      span := by
  simp only [Weighing.spanFor, bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok, decide_eq_true_eq] at computed
  generalize leastEnough _ _ = least at computed
  obtain ⟨_, short, rfl⟩ := computed
  refine ⟨_, rfl, Decidable.byContradiction fun _ => ?_⟩
  have := fits (least - 1) fun demand member stretch own => by have := within demand member stretch own; omega
  omega
