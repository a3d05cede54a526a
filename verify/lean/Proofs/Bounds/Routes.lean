import Proofs.Bounds.Snapshot

/-! The lists of routes leave none out. -/

variable {inst : Instance} {net : Network inst} {demand : Demand} {path : Path}

theorem testBit_bitsOf {numbers : List Nat} {number : Nat} : (bitsOf numbers).testBit number ↔ number ∈ numbers := by
  induction numbers with
  | nil => simp [bitsOf]
  | cons first rest ih =>
    unfold bitsOf at *
    rw [List.foldr_cons, Nat.testBit_or, Bool.or_eq_true, ih]
    simp [Nat.one_shiftLeft, Nat.testBit_two_pow, eq_comm]

theorem common_of_bits {numbers others : List Nat} (meet : bitsOf numbers &&& bitsOf others ≠ 0) :
    ∃ number ∈ numbers, number ∈ others := by
  obtain ⟨number, set⟩ := Nat.exists_testBit_of_ne_zero meet
  exact ⟨number, by simpa [testBit_bitsOf] using set⟩

theorem cons_mem_product {α : Type} {item : α} {items first : List α} {rest : List (List α)} (here : item ∈ first)
    (later : items ∈ product rest) : item :: items ∈ product (first :: rest) :=
  List.mem_flatMap.mpr ⟨items, later, List.mem_map_of_mem (f := (· :: items)) here⟩

/-- Each path is found already, or goes on from an entry of the stack. -/
theorem simplePaths_complete (permits : inst.Permits demand path) {fuel : Nat} {stack : List (Name × Path)}
    {found all : List Path}
      (computed : simplePaths net demand.source demand.target demand.duplex fuel stack found = some all)
    (kept : path ∈ found ∨ ∃ entry ∈ stack, ∃ rest, path = entry.2.reverse ++ rest ∧ Walk entry.1 rest demand.target ∧
      entry.1 ∉ rest.map (·.head)) : path ∈ all := by
  fun_induction simplePaths with
  | case1 => cases computed
  | case2 => cases computed; simpa using kept
  | case3 fuel behind stack found ih =>
    refine ih computed ?_
    rcases kept with done | ⟨entry, _ | ⟨_, later⟩, rest, whole, walk, once⟩
    · exact .inl (.tail _ done)
    · obtain _ | ⟨hop, rest⟩ := rest
      · simp [whole]
      · exact absurd walk.2.target_mem once
    · exact .inr ⟨entry, later, rest, whole, walk, once⟩
  | case4 fuel node behind stack found short onward ih =>
    refine ih computed (kept.imp_right ?_)
    rintro ⟨entry, _ | ⟨_, later⟩, rest, whole, walk, once⟩
    · obtain _ | ⟨hop, rest⟩ := rest
      · exact absurd walk short
      have onPath : hop ∈ path := by simp [whole]
      have back := (Trip.mayTake_iff.mp (permits.allowed.1 hop onPath)).1
      have known := permits.known hop onPath
      obtain ⟨fresh, simple⟩ := List.nodup_cons.mp permits.simple
      rw [whole, List.map_append, List.nodup_append] at simple
      have next : hop ∈ onward := by
        refine List.mem_filter.mpr ⟨by simpa [known] using walk.1, decide_eq_true ⟨?_, fun earlier member => ?_, back⟩⟩
        · exact fun same => fresh (same ▸ List.mem_map_of_mem onPath)
        · exact simple.2.2 _ (List.mem_map_of_mem (List.mem_reverse.mpr member)) _ (.head _)
      exact ⟨(hop.head, hop :: behind), List.mem_append_left _ (List.mem_map.mpr ⟨hop, next, rfl⟩), rest,
        by simp [whole], walk.2, (List.nodup_cons.mp simple.2.1).1⟩
    · exact ⟨entry, List.mem_append_right _ later, rest, whole, walk, once⟩

theorem Network.freePaths_complete (permits : inst.Permits demand path) {fuel : Nat} {all : List Path}
    (computed : net.freePaths (inst.trip demand) demand.target fuel = some all) : path ∈ all := by
  obtain ⟨simple, found, rfl⟩ := Option.map_eq_some_iff.mp computed
  exact List.mem_filter.mpr ⟨simplePaths_complete permits found
    (.inr ⟨_, .head _, path, rfl, permits.walk, (List.nodup_cons.mp permits.simple).1⟩), decide_eq_true permits.allowed⟩

/-! ## Footprints -/

theorem Network.bridges_subset (permits : inst.Permits demand path) :
    net.bridges (inst.trip demand) demand.target ⊆ path := by
  intro bridge listed
  simp only [Network.bridges, List.mem_filter, Bool.and_eq_true, Network.isBridge, decide_eq_true_eq,
    net.hops_eq] at listed
  generalize Std.HashMap.contains _ = inside at listed
  obtain ⟨known, -, source, target, closed⟩ := listed
  have leaves (node : Name) (rest : Path) (part : rest ⊆ path) (walk : Walk node rest demand.target)
    (within : inside node) :
      bridge ∈ rest := by
    induction rest generalizing node with
    | nil => exact absurd (show node = _ from walk ▸ rfl) fun same : node = demand.target => target (same ▸ within)
    | cons hop rest ih =>
      obtain ⟨onPath, later⟩ := List.cons_subset.mp part
      rcases closed hop (permits.known hop onPath) (walk.1 ▸ within)
        (Trip.mayTake_iff.mp (permits.allowed.1 hop onPath)).1
        with stays | same
      · exact .tail _ (ih _ later walk.2 stays)
      · exact inst.hop_eq (permits.known hop onPath) known same ▸ .head _
  exact leaves _ path (List.Subset.refl _) permits.walk source

theorem Follows.sure_subset {steps : List Step} (follows : Follows path steps) (known : ∀ hop ∈ path, hop ∈ inst.hops) :
    steps.filterMap (fun step => only (inst.matching step)) ⊆ path := by
  induction path generalizing steps with
  | nil => cases steps <;> simp_all [Follows]
  | cons hop rest ih =>
    obtain _ | ⟨step, steps⟩ := steps
    · cases follows
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp known
    have matching := inst.mem_matching.mpr ⟨here, follows.1⟩
    cases sure : only (inst.matching step) with
    | none => simpa [sure] using List.subset_cons_of_subset hop (ih follows.2 later)
    | some one =>
      obtain rfl : hop = one := by simpa [only_eq_some.mp sure] using matching
      rw [List.filterMap_cons, sure]
      exact List.cons_subset_cons _ (ih follows.2 later)

theorem Network.footprints_complete (net : Network inst) (permits : inst.Permits demand path) :
    ∃ footprint ∈ net.footprints (inst.itinerary demand), footprint ⊆ path := by
  unfold Network.footprints
  split
  · next routes given =>
    obtain ⟨route, listed, follows⟩ := permits.listed routes given
    refine ⟨_, List.mem_map_of_mem listed, fun hop sure => follows.sure_subset permits.known ?_⟩
    simp only [List.mem_filterMap, Option.filter_eq_some_iff, net.matching_eq] at sure ⊢
    exact sure.imp fun _ found => ⟨found.1, found.2.1⟩
  · split
    · next paths found => exact ⟨path, net.freePaths_complete permits found, List.Subset.refl _⟩
    · exact ⟨_, .head _, net.bridges_subset permits⟩

/-! ## Ways -/

theorem Follows.mem_product {steps : List Step} (follows : Follows path steps) (known : ∀ hop ∈ path, hop ∈ inst.hops) :
    path ∈ product (steps.map inst.matching) := by
  induction path generalizing steps with
  | nil => cases steps <;> simp_all [Follows, product]
  | cons hop rest ih =>
    obtain _ | ⟨step, steps⟩ := steps
    · cases follows
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp known
    exact cons_mem_product (inst.mem_matching.mpr ⟨here, follows.1⟩) (ih follows.2 later)

theorem Network.paths_complete (permits : inst.Permits demand path) {all : List Path}
    (computed : net.paths demand = some all) : path ∈ all := by
  unfold Network.paths at computed
  split at computed
  · exact net.freePaths_complete permits computed
  · next routes given =>
    obtain ⟨route, listed, follows⟩ := permits.listed routes given
    simp only [Option.ite_none_left_eq_some, Option.some.injEq, net.matching_eq] at computed
    exact computed.2 ▸ List.mem_filter.mpr ⟨List.mem_flatMap.mpr
      ⟨_, List.mem_map_of_mem listed, follows.mem_product permits.known⟩, decide_eq_true permits.allowed⟩

theorem Instance.Routed.mem_onCores {legs : List (Hop × Nat)} (routed : inst.Routed demand legs) :
    legs ∈ inst.onCores demand.duplex (legs.map (·.1)) := by
  have exist (leg) (onRoute : leg ∈ legs) : leg.2 < inst.coresFor demand.duplex leg.1 := by
    obtain ⟨arc, held, same⟩ := List.mem_map.mp (least_mem (otherwise := 0)
      (numbers := (leg.1.held demand.duplex).map inst.coresOn) (by simp [Hop.held]))
    rw [Instance.coresFor, ← same]
    exact routed.coreExists leg onRoute arc held
  unfold Instance.onCores
  split
  · clear routed
    induction legs with
    | nil => simp [product]
    | cons leg rest ih =>
      obtain ⟨here, later⟩ := List.forall_mem_cons.mp exist
      exact cons_mem_product (List.mem_map.mpr ⟨leg.2, List.mem_range.mpr here, rfl⟩) (ih later)
  · obtain ⟨core, same⟩ := routed.sameCore.resolve_left ‹_›
    by_cases empty : legs = []
    · simp [empty]
    obtain ⟨leg, onRoute, fewest⟩ := List.mem_map.mp (least_mem (otherwise := 1)
      (numbers := legs.map (inst.coresFor demand.duplex ∘ (·.1))) (by simpa))
    refine List.mem_map.mpr ⟨core, ?_, ?_⟩
    · rw [List.mem_range, List.map_map, ← fewest, ← same leg onRoute]
      exact exist leg onRoute
    · rw [List.map_map]
      exact (List.map_congr_left (g := id) fun leg onRoute => by simp [← same leg onRoute]).trans (List.map_id legs)

variable {demands : List Demand} {time : Time}

def Routing.way (routing : Routing inst demands time) (demand : Demand) : Way := inst.way demand (routing.legs demand)

theorem Network.everyWay_complete {members : List Demand} {listed : List (Demand × List Way)}
    (computed : net.everyWay members = .ok listed) :
    ∃ ways : Demand → List Way, listed = members.map (fun demand => (demand, ways demand)) ∧
      ∀ demand ∈ members, ∀ legs, inst.Routed demand legs → inst.way demand legs ∈ ways demand := by
  simp only [Network.everyWay, bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok, List.all_eq_true,
    List.forall_mem_map] at computed
  obtain ⟨_, -, _, finished, rfl⟩ := computed
  refine ⟨fun demand => (net.ways demand).getD [], by simp, fun demand member legs routed => ?_⟩
  obtain ⟨paths, found⟩ := Option.isSome_iff_exists.mp (by simpa [Network.ways] using finished demand member :
    (net.paths demand).isSome)
  simp only [Network.ways, found, Option.map_some, Option.getD_some]
  exact List.mem_map_of_mem (List.mem_flatMap.mpr ⟨_,
    List.mem_filter.mpr ⟨net.paths_complete routed.permits found, decide_eq_true routed.permits.inReach⟩,
      routed.mem_onCores⟩)

theorem leastSize_le {ways : List Way} {way : Way} (member : way ∈ ways) : leastSize ways ≤ way.size :=
  least_le (List.mem_map_of_mem member)

/-- Each core of each arc has a bit of its own. -/
theorem Routing.meet_of_bits (routing : Routing inst demands time) {other : Demand} (member : demand ∈ demands)
    (member' : other ∈ demands) (common : (routing.way demand).bits &&& (routing.way other).bits ≠ 0) :
    routing.Meet demand other := by
  obtain ⟨bit, mine, theirs⟩ := common_of_bits common
  obtain ⟨⟨number, core⟩, taken, rfl⟩ := List.mem_map.mp mine
  obtain ⟨⟨number', core'⟩, taken', same⟩ := List.mem_map.mp theirs
  obtain ⟨arc, known, rfl, -⟩ := routing.spectrum_known member taken
  obtain ⟨arc', known', rfl, -⟩ := routing.spectrum_known member' taken'
  have small := inst.number_lt known
  have numbers : arc'.number = arc.number := by
    simpa [Nat.mod_eq_of_lt small, Nat.mod_eq_of_lt (inst.number_lt known')] using
      congrArg (· % (2 * inst.links.length)) same
  simp only [numbers, Nat.add_left_cancel_iff] at same
  obtain rfl := Nat.eq_of_mul_eq_mul_left (by omega) same
  exact ⟨_, taken, numbers ▸ taken'⟩
