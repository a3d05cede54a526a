import Proofs.Bounds.Snapshot
import Checker.Bounds.Weighing

/-! Stacked demands pay no more than the weighted room.

A route's price is a weighted sum of how often it uses each arc and passes each junction. For each of those, count the
uses by the lightpaths that cover one slot. `Measure.room_fits` turns that count into a bound over all slots. -/

variable {inst : Instance} {demands crowd : List Demand} {time : Time} {duplex : Bool}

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

namespace Routing

variable (routing : Routing inst demands time) (known : ∀ demand ∈ crowd, demand ∈ demands)
  (apart : crowd.Pairwise (¬routing.Meet · ·))
include known apart

/-- Demands that meet nowhere take each spectrum once at most. -/
theorem taken_le {wanted : Nat × Nat → Bool} (choices : List (Nat × Nat))
    (among : ∀ demand ∈ crowd, ∀ spectrum ∈ routing.spectra demand, wanted spectrum → spectrum ∈ choices) :
    sumOver crowd (fun demand => (routing.spectra demand).countP wanted) ≤ choices.length := by
  have once : (crowd.flatMap routing.spectra).Nodup := List.pairwise_flatMap.mpr
    ⟨fun _ member => routing.spectra_nodup (known _ member),
      apart.imp fun apart _ first _ second same => apart ⟨_, first, same ▸ second⟩⟩
  have := List.Nodup.length_le_of_subset (once.filter wanted) (l₂ := choices) fun spectrum taken => by
    obtain ⟨taken, wanted⟩ := List.mem_filter.mp taken
    obtain ⟨demand, member, taken⟩ := List.mem_flatMap.mp taken
    exact among demand member spectrum taken wanted
  rwa [← List.countP_eq_length_filter, List.countP_flatMap, ← sumOver_eq] at this

theorem on_arcs_le (arcs : List (KnownArc inst)) :
    sumOver crowd (fun demand => (routing.arcs demand).countP (· ∈ numbersOf arcs)) ≤
      sumOver arcs (inst.coresOn ·.val) := by
  simp only [← routing.map_spectra, List.countP_map]
  refine Nat.le_trans (routing.taken_le known apart
    (arcs.flatMap fun arc => (List.range (inst.coresOn arc.val)).map (arc.val.number, ·)) ?_) (by simp [sumOver_eq])
  intro demand member spectrum taken wanted
  obtain ⟨arc, listed, number⟩ := List.mem_map.mp (of_decide_eq_true wanted)
  obtain ⟨own, ownKnown, same, exist⟩ := routing.spectrum_known (known _ member) taken
  obtain rfl := inst.arc_eq ownKnown arc.property (same.trans number.symm)
  exact List.mem_flatMap.mpr ⟨arc, listed, List.mem_map.mpr ⟨_, List.mem_range.mpr exist, Prod.ext same rfl⟩⟩

theorem turns_le (arcs : List (KnownArc inst)) :
    sumOver crowd (fun demand => turns (numbersOf arcs) demand.duplex none (routing.path demand)) ≤ passing arcs := by
  have twice (demand : Demand) : 2 * turns (numbersOf arcs) demand.duplex none (routing.path demand) ≤
    (routing.arcs demand).countP (· ∈ numbersOf arcs) := two_mul_turns _ none _
  unfold passing
  split
  · have := Nat.le_trans (sumOver_le fun demand _ => twice demand) (routing.on_arcs_le known apart arcs)
    rw [sumOver_mul] at this
    omega
  -- Without switching, each lightpath passes on one core, and each core has its own half of the links.
  let onCore (demand : Demand) (core : Nat) :=
    (routing.spectra demand).countP fun spectrum => spectrum.1 ∈ numbersOf arcs ∧ spectrum.2 = core
  let cores := List.range (maxOf (arcs.map (inst.coresOn ·.val)))
  calc _ ≤ sumOver crowd fun demand => sumOver cores (onCore demand · / 2) := sumOver_le fun demand member => ?_
    _ = sumOver cores fun core => sumOver crowd (onCore · core / 2) := sumOver_comm ..
    _ ≤ sumOver cores fun _ => arcs.length / 2 := sumOver_le fun core _ => ?_
    _ = _ := by simp [cores, Nat.mul_comm]
  · have twice := twice demand
    rw [← routing.map_spectra, List.countP_map] at twice
    by_cases straight : turns (numbersOf arcs) demand.duplex none (routing.path demand) = 0
    · omega
    obtain ⟨spectrum, taken, within⟩ := List.countP_pos_iff.mp (Nat.lt_of_lt_of_le (by omega) twice)
    obtain ⟨arc, listed, number⟩ := List.mem_map.mp (of_decide_eq_true within)
    obtain ⟨own, ownKnown, same, exist⟩ := routing.spectrum_known (known _ member) taken
    obtain rfl := inst.arc_eq ownKnown arc.property (same.trans number.symm)
    refine Nat.le_trans ?_ (le_sumOver (item := spectrum.2) _ (List.mem_range.mpr
      (Nat.lt_of_lt_of_le exist (le_maxOf (List.mem_map.mpr ⟨arc, listed, rfl⟩)))))
    have : 2 * _ ≤ onCore demand spectrum.2 := Nat.le_trans twice (List.countP_mono_left fun other also within =>
      decide_eq_true ⟨of_decide_eq_true within, routing.same_core (known _ member) ‹_› also taken⟩)
    omega
  · have all : sumOver crowd (onCore · core) ≤ _ := routing.taken_le known apart ((numbersOf arcs).map (·, core))
      fun _ _ spectrum _ wanted =>
        have ⟨within, same⟩ := of_decide_eq_true wanted
        List.mem_map.mpr ⟨spectrum.1, within, same ▸ rfl⟩
    have halves : sumOver crowd (fun demand => 2 * (onCore demand core / 2)) ≤ sumOver crowd (onCore · core) :=
      sumOver_le fun _ _ => Nat.mul_div_le ..
    rw [sumOver_mul] at halves
    rw [List.length_map, numbersOf, List.length_map] at all
    omega

end Routing

theorem commonGaps_cases {arcs : List (KnownArc inst)} {arc : KnownArc inst} (member : arc ∈ arcs) :
    commonGaps arcs = inst.gaps arc.val.link ∨ commonGaps arcs = [] := by
  obtain _ | ⟨first, rest⟩ := arcs
  · cases member
  simp only [commonGaps]
  split
  · next alike => exact .inl (by cases member; rfl; exact (alike arc ‹_›).symm)
  · exact .inr rfl

/-- These demands of a snapshot are stacked wherever they meet, start on the measure's steps, and end by `span`. -/
structure Snapshot.Crowd (shot : Snapshot inst demands time) (measure : Measure) (span : Nat) (crowd : List Demand) :
    Prop where
  guard : measure.guard = inst.guard
  step : 0 < measure.step
  unit : 0 < measure.unit
  stacked : crowd.Pairwise shot.Stacked
  each : ∀ demand ∈ crowd, demand ∈ demands ∧ measure.step ∣ shot.start demand ∧ shot.start demand + shot.width demand ≤
    span

variable {shot : Snapshot inst demands time} {measure : Measure} {span : Nat}

/-- From a bound on the uses by demands that meet nowhere, to a bound over all slots. -/
theorem Snapshot.Crowd.uses_fit (fits : shot.Crowd measure span crowd) (uses : Demand → Nat) (cap : Nat)
    (gaps : List Slots)
    (atOnce : ∀ some : List Demand, (∀ demand ∈ some, demand ∈ demands) → some.Pairwise (¬shot.Meet · ·) →
      sumOver some uses ≤ cap)
    (clear : ∀ demand ∈ demands, uses demand ≠ 0 →
      Avoids (shot.start demand) (shot.start demand + shot.width demand) gaps) :
    sumOver crowd (fun demand => uses demand * measure.units (shot.width demand)) ≤ cap * measure.room span 0 gaps := by
  refine Measure.room_fits (start := shot.start) (fun slot => ?_) fits.step fits.unit (Nat.dvd_zero _)
    fun demand member used =>
    have ⟨known, aligned, within⟩ := fits.each demand member
    ⟨clear demand known used, shot.width_pos known, aligned, Nat.zero_le _, within⟩
  have grown {lower upper : Demand} (first : lower ∈ crowd) (second : upper ∈ crowd)
      (below : shot.start lower + shot.size lower ≤ shot.start upper) :
      shot.start lower + measure.size (shot.width lower) ≤ shot.start upper := by
    unfold Routing.size at below
    have : measure.size (shot.width lower) ≤ _ :=
      padded_le (Nat.dvd_sub (fits.each _ second).2.1 (fits.each _ first).2.1) (by have := fits.guard; omega)
    omega
  have := atOnce (crowd.filter fun demand => shot.start demand ≤ slot ∧
    slot < shot.start demand + measure.size (shot.width demand))
    (fun demand member => (fits.each demand (List.mem_filter.mp member).1).1)
    (List.pairwise_filter.mpr (fits.stacked.imp_of_mem fun first second stacked covers covers' meet => by
      have := (stacked meet).imp (grown first second) (grown second first)
      simp only [decide_eq_true_eq] at covers covers'
      omega))
  simpa [sumOver_filter] using this

/-- The weighted room that a demand takes in the snapshot. -/
def Snapshot.takes (shot : Snapshot inst demands time) (measure : Measure) (weighing : Weighing inst)
    (demand : Demand) : Nat :=
  measure.units (shot.width demand) * weighing.itemised demand.duplex none (shot.path demand)

theorem Snapshot.Crowd.takes_fit (fits : shot.Crowd measure span crowd) (weighing : Weighing inst) :
    sumOver crowd (shot.takes measure weighing) ≤ measure.weightedRoom weighing.supply span := by
  unfold Snapshot.takes Weighing.itemised
  simp only [Nat.mul_add, sumOver_add, Measure.weightedRoom, Weighing.supply, sumOver_append, sumOver_map,
    ← sumOver_mul]
  have weighted {uses : Demand → Nat} {cap room : Nat} (weight : Nat)
      (fit : sumOver crowd (fun demand => uses demand * measure.units (shot.width demand)) ≤ cap * room) :
      sumOver crowd (fun demand => measure.units (shot.width demand) * (weight * uses demand)) ≤
        weight * cap * room := by
    rw [Nat.mul_assoc]
    refine Nat.le_trans ?_ (Nat.mul_le_mul_left weight fit)
    rw [← sumOver_mul]
    exact sumOver_le fun _ _ => Nat.le_of_eq (by ac_rfl)
  apply Nat.add_le_add <;> rw [sumOver_comm] <;> refine sumOver_le fun ⟨used, weight⟩ _ =>
    weighted weight (fits.uses_fit _ _ _ ?_ ?_)
  · intro some known apart
    simpa [numbersOf, Routing.arcs] using shot.on_arcs_le known apart [used]
  · intro demand member uses
    obtain ⟨number, taken, same⟩ := List.countP_pos_iff.mp (Nat.pos_of_ne_zero uses)
    exact shot.clear demand member used.val used.property (of_decide_eq_true same ▸ taken)
  · exact fun some known apart => shot.turns_le known apart used
  · intro demand member uses
    obtain ⟨number, taken, within⟩ := List.countP_pos_iff.mp
      (Nat.lt_of_lt_of_le (Nat.mul_pos Nat.two_pos (Nat.pos_of_ne_zero uses)) (two_mul_turns (numbersOf used) none _))
    obtain ⟨arc, listed, rfl⟩ := List.mem_map.mp (of_decide_eq_true within)
    rcases commonGaps_cases listed with same | same <;> rw [same]
    · exact shot.clear demand member arc.val arc.property taken
    · nofun

theorem Snapshot.Crowd.prices_fit (fits : shot.Crowd measure span crowd) (weighing : Weighing inst) :
    sumOver crowd (fun demand => measure.units (shot.width demand) * weighing.prices.ofPath demand.duplex none
      (shot.path demand)) ≤
      measure.weightedRoom weighing.supply span :=
  Nat.le_trans (sumOver_le fun _ _ => Nat.mul_le_mul_left _ (weighing.ofPath_le none _)) (fits.takes_fit weighing)

theorem Measure.cost_mono (measure : Measure) {width width' weight weight' : Nat} (narrower : width ≤ width')
    (lighter : weight ≤ weight') : measure.units width * weight ≤ measure.units width' * weight' :=
  Nat.mul_le_mul (Nat.div_le_div_right (padded_mono (Nat.add_le_add_right narrower _))) lighter

theorem Weighing.spanFor_le {weighing : Weighing inst} {needed : Nat} {proved : Proved}
    (computed : weighing.spanFor measure needed = .ok proved) (within : shot.Within span)
    (fits : ∀ top, shot.Within top → needed ≤ measure.weightedRoom weighing.supply top) : ∃ bound ∈ proved, bound ≤
      span := by
  simp only [Weighing.spanFor, bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok, decide_eq_true_eq] at computed
  generalize leastEnough _ _ = least at computed
  obtain ⟨_, short, rfl⟩ := computed
  refine ⟨_, rfl, Decidable.byContradiction fun _ => ?_⟩
  have := fits (least - 1) fun demand member => by have := within demand member; omega
  omega
