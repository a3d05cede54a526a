import Proofs.Bounds.Cheapest
import Proofs.Bounds.Fares
import Proofs.Bounds.Knapsack
import Checker.Bounds.Covers

/-! No cover of a demand is cheaper than `Coverer.least` says. -/

variable {inst : Instance} {net : Network inst} {fares : Fares} {demand : Demand} {segments : List Segment}
  {lanes : List Lane}

theorem Follows.fits {path : Path} {steps : List Step} (follows : Follows path steps) :
    ∀ hop ∈ path, ∃ step ∈ steps, hop.Fits step := by
  induction path generalizing steps with
  | nil => simp
  | cons first rest ih =>
    obtain _ | ⟨step, steps⟩ := steps
    · cases follows
    exact List.forall_mem_cons.mpr ⟨⟨step, .head _, follows.1⟩,
      fun hop later => (ih follows.2 hop later).imp fun _ => And.imp_left (.tail _)⟩

variable (wellFormed : inst.WellFormed) (moves : demand.source ≠ demand.target)
include wellFormed moves

theorem Chart.terrain_bounds (chart : Chart net fares) (carrier : inst.Carrier demand segments)
    (served : ∀ segment ∈ segments, ∃ lane ∈ lanes, fares.Suits inst demand segment lane) {steps : Option (List Step)}
    (follows : ∀ listed ∈ steps, Follows (joinedPath segments) listed) {toll : Hop → Nat}
    {found : Std.HashMap Name (Option Nat)}
    (computed : (chart.terrain (inst.trip demand) steps toll lanes).arrivals = some found) :
    ∃ least ∈ priceAt demand.target (some found),
      least ≤ sumOver segments (fares.pays inst demand) + sumOver (joinedPath segments) toll := by
  rw [joinedPath, sumOver_flatMap, ← sumOver_add]
  refine Terrain.arrivals_bounds (prices := fares.prices) (duplex := demand.duplex)
    (move := fares.tolled demand.duplex toll) Segment.path _ computed (carrier.ne_nil moves)
    ⟨rfl, fun hop => ⟨rfl, rfl, ?_⟩, fun hop onPath => ?_⟩ carrier.walk
    (fun segment member => (served segment member).imp fun _ => And.imp_right (· toll))
    (fun segment later => ?_) (fun _ given => ?_) carrier.allowed.2.2.1
  · simp only [Fares.tolled, Fares.move]
    split <;> simp
  · simp only [Chart.terrain, Cache.get_eq, Network.movesFrom, net.leaving_eq]
    refine List.mem_filterMap.mpr ⟨_, List.mem_map_of_mem
      (List.mem_filter.mpr ⟨carrier.known hop onPath, decide_eq_true rfl⟩), if_pos ?_⟩
    refine Bool.and_eq_true_iff.mpr ⟨carrier.allowed.1 hop onPath, (Option.all_eq_true ..).mpr fun listed given => ?_⟩
    exact List.any_eq_true.mpr (((follows listed given).fits hop onPath).imp fun _ => And.imp_right decide_eq_true)
  · have head := List.head?_eq_some_head (carrier.suits segment (List.mem_of_mem_tail later)).moves
    exact ⟨_, head, by simpa [Chart.terrain, chart.isSite_eq] using carrier.joints segment later _ head⟩
  · obtain ⟨most, limit, rfl⟩ := Option.map_eq_some_iff.mp given
    exact sum_ticks_le (fun hop onPath => wellFormed.km_nonneg (carrier.known hop onPath))
      (carrier.allowed.2.2.2 most limit)

theorem Coverer.carrier_bounds (coverer : Coverer net fares) (carrier : inst.Carrier demand segments)
    (served : ∀ segment ∈ segments, ∃ lane ∈ lanes, fares.Suits inst demand segment lane) (toll : Option (Hop → Nat)) :
    AtMost (coverer.carrier demand toll lanes)
      (sumOver segments (fares.pays inst demand) + sumOver (joinedPath segments) (toll.getD fun _ => 0)) := by
  intro least computed
  simp only [Coverer.carrier, Option.mem_def, Option.ite_none_right_eq_some, Option.some.injEq] at computed
  obtain ⟨finished, rfl⟩ := computed
  suffices ∀ searches : List Arrivals, searches.all (·.isSome) → (∃ steps : Option (List Step),
      (∀ listed ∈ steps, Follows (joinedPath segments) listed) ∧
      (coverer.chart.terrain (inst.trip demand) steps (toll.getD fun _ => 0) lanes).arrivals ∈ searches) →
      (searches.filterMap (priceAt demand.target)).min?.isSome ∧
        (searches.filterMap (priceAt demand.target)).min?.getD 0 ≤ _ by
    refine this _ finished ?_
    split
    · exact ⟨none, nofun, by simp [Chart.freeSearch]⟩
    · exact ⟨none, nofun, .head _⟩
    · next routes given =>
      obtain ⟨route, listed, follows⟩ := carrier.listed routes given
      exact ⟨some route.steps, by simpa using follows, List.mem_map.mpr ⟨route, listed, rfl⟩⟩
  rintro searches finished ⟨steps, follows, tried⟩
  obtain ⟨found, computed⟩ := Option.isSome_iff_exists.mp (List.all_eq_true.mp finished _ tried)
  obtain ⟨price, arrived, cheapest⟩ := coverer.chart.terrain_bounds wellFormed moves carrier served follows computed
  have among : price ∈ searches.filterMap (priceAt demand.target) :=
    List.mem_filterMap.mpr ⟨_, tried, by rwa [computed]⟩
  exact ⟨List.isSome_min?_of_mem among, Nat.le_trans (least_le among) cheapest⟩

/-- `most` is any amount that the tolls of each carrier, hop by hop, are within. -/
theorem Coverer.least_bounds (coverer : Coverer net fares) {carriers : List (List Segment)}
    (cover : inst.Cover demand carriers) {toll : Option (Hop → Nat)} {most : Nat}
    (within : ∀ segments ∈ carriers, sumOver (joinedPath segments) (toll.getD fun _ => 0) ≤ most) :
    AtMost (coverer.least demand toll) (sumOver carriers.flatten (fares.pays inst demand) + most) := by
  intro least computed
  have allowed : demand.source ∉ demand.avoid := (cover.each _ (List.head_mem cover.some)).allowed.2.1
  simp only [Coverer.least, allowed, if_false, Cache.get_eq, Option.mem_def, Option.bind_eq_bind,
    Option.bind_eq_some_iff,
    Option.bind_none, Option.ite_none_left_eq_some, Option.pure_def, Option.some.injEq] at computed
  obtain ⟨needs, -, sizes, -, rfl⟩ := computed
  obtain ⟨rate, enough, rated⟩ := fares.rates wellFormed moves cover
  have bounds {found : Option Nat} {most : Nat} (bound : ∃ least ∈ found, least ≤ most) :
    found.isSome ∧ found.getD 0 ≤ most :=
      bound.elim fun _ ⟨same, below⟩ => by rw [Option.mem_def.mp same]; exact ⟨rfl, below⟩
  rw [← List.flatMap_id, sumOver_flatMap]
  refine bounds
    (cheapestRates_bounds (good := (· ∈ carriers)) (rate := rate) (Nat.pos_of_ne_zero (sizes <| .inl ·)) needs
    (fun segments listed => ?_) (fun _ => id) enough)
  obtain ⟨⟨mode, offered, same⟩, each⟩ := rated segments listed
  refine ⟨mem_distinct.mpr (List.mem_map.mpr ⟨mode, offered, same ▸ rfl⟩), fun met => ?_⟩
  generalize (fares.knapsack inst demand.size).whole = whole
  generalize found : coverer.carrier demand _ _ = price
  obtain _ | price := price
  · exact ⟨0, rfl, by simp⟩
  obtain ⟨routable, cheapest⟩ := coverer.carrier_bounds wellFormed moves (cover.each _ listed) (fun segment member => by
    obtain ⟨mode, offered, faster, suits⟩ := each segment member
    simp only [Fares.knapsack, Cache.get_eq]
    exact suits.best (List.mem_map_of_mem (List.mem_filter.mpr ⟨offered, decide_eq_true (by omega)⟩))) _ price found
  obtain ⟨price, rfl⟩ := Option.isSome_iff_exists.mp routable
  refine ⟨price, rfl, Nat.le_trans (Nat.mul_le_mul_right _ cheapest) ?_⟩
  rw [Nat.add_mul]
  refine Nat.add_le_add_left (Nat.le_trans ?_ (Nat.mul_le_mul_left met (within segments listed))) _
  rw [Nat.mul_comm, ← sumOver_mul, ← sumOver_mul]
  refine sumOver_le fun hop _ => ?_
  cases toll with
  | none => exact Nat.zero_le _
  | some toll => exact Nat.mul_comm met _ ▸ Nat.mul_div_le ..
