import Proofs.Bounds.Carriers
import Proofs.Bounds.Cover
import Proofs.Bounds.Rationals
import Checker.Bounds.Fares

/-! Each lightpath of a cover has a lane among its demand's menu, and the carriers' rates meet the whole need. -/

variable {inst : Instance} {fares : Fares} {demand : Demand} {segment : Segment} {toll : Hop → Nat}

theorem sum_ticks_le {per : Nat} {path : Path} {amount : Hop → Rat} {most : Rat} (nonneg : ∀ hop ∈ path, 0 ≤ amount hop)
    (within : (path.map amount).sum ≤ most) : sumOver path (fun hop => ticks per (amount hop)) ≤ ticks per most := by
  refine le_floor_toNat (Rat.le_trans ?_ (Rat.mul_le_mul_of_nonneg_left within Rat.natCast_nonneg))
  rw [sumOver_eq, natCast_sum, Rat.mul_comm, ← sum_mul]
  refine sum_le_sum fun hop onPath => ?_
  rw [Rat.mul_comm]
  exact floor_toNat_le (Rat.mul_nonneg Rat.natCast_nonneg (nonneg hop onPath))

theorem Instance.WellFormed.noise_nonneg (wellFormed : inst.WellFormed) {hop : Hop} {duplex : Bool}
    (known : hop ∈ inst.hops) : 0 ≤ hop.noise duplex := by
  have : 0 ≤ hop.link.noise.getD 0 := wellFormed .linkNoise _ (inst.link_of_arc (inst.arc_of_hop known))
  unfold Hop.noise
  split <;> grind

/-- The move of a hop that also pays a toll. -/
def Fares.tolled (fares : Fares) (duplex : Bool) (toll : Hop → Nat) (hop : Hop) : Move :=
  { fares.move duplex hop with price := (fares.move duplex hop).price + toll hop }

/-- What a lightpath pays, tolls aside. -/
def Fares.pays (fares : Fares) (inst : Instance) (demand : Demand) (segment : Segment) : Nat :=
  fares.tariff.value inst demand segment +
    fares.measure.units (inst.widthOf demand segment) * fares.prices.ofPath demand.duplex none segment.path

/-- The lane serves the segment, whatever the tolls. -/
def Fares.Suits (fares : Fares) (inst : Instance) (demand : Demand) (segment : Segment) (lane : Lane) : Prop :=
  ∀ toll, lane.Serves fares.prices demand.duplex (fares.tolled demand.duplex toll) segment.path
    (fares.pays inst demand segment + sumOver segment.path toll)

theorem Fares.suits_lane (wellFormed : inst.WellFormed) (known : ∀ hop ∈ segment.path, hop ∈ inst.hops)
    {reachKm maxNoise : Option Rat} (reaches : ∀ most ∈ reachKm, lengthKm segment.path demand.duplex ≤ most)
    (bears : ∀ most ∈ maxNoise, noiseOf segment.path demand.duplex ≤ most) : fares.Suits inst demand segment
      (fares.lane (inst.widthOf demand segment) ((segment.mode.map (·.cost)).getD 0) reachKm maxNoise) := by
  refine fun toll => ⟨fun _ given => ?_, fun _ given => ?_, ?_⟩
  · obtain ⟨most, limit, rfl⟩ := Option.map_eq_some_iff.mp given
    exact sum_ticks_le (fun hop onPath => wellFormed.km_nonneg (known hop onPath)) (reaches most limit)
  · obtain ⟨most, limit, rfl⟩ := Option.map_eq_some_iff.mp given
    exact sum_ticks_le (fun hop onPath => wellFormed.noise_nonneg (known hop onPath)) (bears most limit)
  · simp only [Fares.lane, Fares.tolled, Fares.move, Fares.pays, Tariff.value, sumOver_add]
    omega

theorem Fares.Suits.asGood {lane better : Lane} (suits : fares.Suits inst demand segment lane)
    (good : better.asGood lane) :
    fares.Suits inst demand segment better := by
  obtain ⟨fixed, perHop, size, reach, noise⟩ := of_decide_eq_true good
  have looser {limit other : Option Nat} {wear : Nat} (loose : noTighter limit other)
    (within : ∀ most ∈ other, wear ≤ most) :
      ∀ most ∈ limit, wear ≤ most := by
    cases limit <;> cases other <;> simp_all [noTighter] <;> omega
  exact fun toll => ⟨looser reach (suits toll).reaches, looser noise (suits toll).bears, Nat.le_trans
    (Nat.add_le_add (Nat.add_le_add fixed (sumOver_le fun _ _ => Nat.add_le_add_right perHop _))
      (Nat.mul_le_mul_right _ size)) (suits toll).pays⟩

theorem Fares.Suits.best {lanes : List Lane} {lane : Lane} (suits : fares.Suits inst demand segment lane)
    (listed : lane ∈ lanes) : ∃ best ∈ bestLanes lanes, fares.Suits inst demand segment best := by
  induction listed with
  | head rest =>
    rw [bestLanes, List.foldr_cons]
    split
    · next beaten => exact (List.any_eq_true.mp beaten).imp fun _ => And.imp_right suits.asGood
    · exact ⟨lane, .head _, suits⟩
  | tail other _ ih =>
    obtain ⟨best, kept, suits⟩ := ih
    rw [bestLanes, List.foldr_cons]
    split
    · exact ⟨best, kept, suits⟩
    · by_cases beaten : other.asGood best
      · exact ⟨other, .head _, suits.asGood beaten⟩
      · exact ⟨best, .tail _ (List.mem_filter.mpr ⟨kept, by simpa using beaten⟩), suits⟩

theorem le_rateTicks (per : Nat) (rate : Rat) : rate * per ≤ rateTicks per rate :=
  Rat.le_trans Rat.le_ceil (Rat.intCast_natCast _ ▸ Rat.intCast_le_intCast.mpr (Int.self_le_toNat _))

theorem rateTicks_le {per most : Nat} {rate : Rat} (below : rate * per ≤ most) : rateTicks per rate ≤ most :=
  Int.toNat_le.mpr (Rat.ceil_le_iff.mpr (by rwa [Rat.intCast_natCast]))

/-- The carrier has one of the rates of the menu, and each of its segments a mode of that rate or more. -/
def Fares.Rates (fares : Fares) (inst : Instance) (demand : Demand) (segments : List Segment) (rate : Nat) : Prop :=
  (∃ mode ∈ (fares.menu inst demand.size).modes, mode.1 = rate) ∧
    ∀ segment ∈ segments, ∃ mode ∈ (fares.menu inst demand.size).modes, rate ≤ mode.1 ∧
      fares.Suits inst demand segment mode.2

theorem Fares.one_rate (wellFormed : inst.WellFormed) (plain : ¬inst.hasModesFor demand)
    (suits : inst.Suits demand segment) (known : ∀ hop ∈ segment.path, hop ∈ inst.hops) :
    (fares.menu inst demand.size).whole = 1 ∧
      ∃ mode ∈ (fares.menu inst demand.size).modes, mode.1 = 1 ∧ fares.Suits inst demand segment mode.2 := by
  have lane {reachKm} (reaches) := fares.suits_lane (demand := demand) (reachKm := reachKm) (maxNoise := none)
    wellFormed known reaches nofun
  simp only [Instance.widthOf, suits.noMode plain, Instance.widthOn] at lane
  rw [Fares.menu, if_neg (by exact plain)]
  split
  · next adaptive =>
    obtain ⟨format, usable, same⟩ := List.mem_map.mp (least_mem (otherwise := demand.size.slotsWith none)
      (numbers := (inst.formats none _).map fun format => demand.size.slotsWith (some format))
      (by simpa using suits.inReach adaptive))
    obtain ⟨listed, reaches⟩ := List.mem_filter.mp usable
    simp only [Instance.need, ← same] at lane
    exact ⟨rfl, _, List.mem_map_of_mem listed, rfl, lane (by simpa using reaches)⟩
  · rw [inst.need_fixed ‹_›] at lane
    exact ⟨rfl, _, .head _, rfl, lane nofun⟩

theorem Fares.rates (fares : Fares) (wellFormed : inst.WellFormed) (moves : demand.source ≠ demand.target)
    {carriers : List (List Segment)} (cover : inst.Cover demand carriers) : ∃ rate : List Segment → Nat,
      (fares.menu inst demand.size).whole ≤ sumOver carriers rate ∧
        ∀ segments ∈ carriers, fares.Rates inst demand segments (rate segments) := by
  have known {segments segment} (listed : segments ∈ carriers) (member : segment ∈ segments) (hop)
      (onPath : hop ∈ segment.path) :=
    (cover.each _ listed).known hop (List.mem_flatMap.mpr ⟨_, member, onPath⟩)
  by_cases inModes : inst.hasModesFor demand
  case neg =>
    obtain ⟨segments, rfl⟩ := List.length_eq_one_iff.mp (cover.one inModes)
    have carrier := cover.each _ (.head _)
    have each {segment} (member : segment ∈ segments) :=
      fares.one_rate wellFormed inModes (carrier.suits _ member) (known (.head _) member)
    obtain ⟨whole, mode, listed, one, -⟩ := each (List.head_mem (carrier.ne_nil moves))
    exact ⟨fun _ => 1, by simp [whole], List.forall_mem_singleton.mpr ⟨⟨mode, listed, one⟩, fun _ member =>
      (each member).2.imp fun _ ⟨listed, one, suits⟩ => ⟨listed, Nat.le_of_eq one.symm, suits⟩⟩⟩
  unfold Fares.Rates
  rw [Fares.menu, if_pos (by exact inModes)]
  generalize denominatorOf _ = per
  refine ⟨fun segments => rateTicks per (rateOf (segments.map (·.mode))), rateTicks_le ?_, fun segments listed => ?_⟩
  · refine Rat.le_trans (Rat.mul_le_mul_of_nonneg_right (cover.rate inModes) Rat.natCast_nonneg) ?_
    rw [sumOver_eq, natCast_sum, ← sum_mul]
    exact sum_le_sum fun _ _ => le_rateTicks ..
  have carrier := cover.each _ listed
  constructor
  · obtain ⟨_, among, least⟩ := rateOf_mem (modes := segments.map (·.mode)) (by simpa using carrier.ne_nil moves)
    obtain ⟨segment, member, rfl⟩ := List.mem_map.mp among
    obtain ⟨mode, offered, same, -⟩ := (carrier.suits _ member).inMode inModes
    exact ⟨_, List.mem_map_of_mem offered, by simp only [← least, same]; rfl⟩
  · intro segment member
    obtain ⟨mode, offered, same, reaches, bears⟩ := (carrier.suits _ member).inMode inModes
    have slowest := rateOf_le (List.mem_map_of_mem (f := Segment.mode) member)
    have suits := fares.suits_lane wellFormed (known listed member) reaches bears
    simp only [Instance.widthOf, same] at slowest suits
    exact ⟨_, List.mem_map_of_mem offered,
      rateTicks_le (Rat.le_trans (Rat.mul_le_mul_of_nonneg_right slowest Rat.natCast_nonneg) (le_rateTicks ..)), suits⟩
