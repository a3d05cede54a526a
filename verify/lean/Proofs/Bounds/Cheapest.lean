import Proofs.Bounds.Labels

/-! No route that a demand may take is cheaper than the pricer says. -/

variable {inst : Instance} {net : Network inst} {prices : Prices} {trip : Trip} {path : Path} {demand : Demand}

theorem bestCosts_covers {costs : List Cost} {cost : Cost} (member : cost ∈ costs) :
    ∃ best ∈ bestCosts costs, best.atMost cost := by
  rw [← List.mem_mergeSort (le := Cost.lighter), ← List.mem_reverse] at member
  rw [bestCosts, ← List.foldr_reverse]
  generalize (costs.mergeSort _).reverse = sorted at member
  induction member with
  | head rest =>
    rw [List.foldr_cons]
    split
    · next beaten =>
      obtain ⟨best, first, cheaper⟩ := (Option.any_eq_true ..).mp beaten
      exact ⟨best, List.mem_of_head? first, cheaper⟩
    · exact ⟨cost, .head _, by simp [Cost.atMost_iff]⟩
  | tail _ _ ih =>
    obtain ⟨best, kept, cheaper⟩ := ih
    exact ⟨best, by rw [List.foldr_cons]; split; exact kept; exact .tail _ kept, cheaper⟩

theorem costsAlong_bounds (wellFormed : inst.WellFormed) {steps : List Step} {entry : Option Nat}
    {costs found : List Cost}
    {cost : Cost} (computed : costsAlong net prices trip entry costs steps = some found) (member : cost ∈ costs)
    (follows : Follows path steps) (fine : ∀ hop ∈ path, hop ∈ inst.hops ∧ trip.mayTake hop) :
    ∃ last ∈ found, last.weight ≤ cost.weight + prices.ofPath trip.duplex entry path ∧
      last.km ≤ cost.km + lengthKm path trip.duplex := by
  induction path generalizing steps entry costs cost with
  | nil =>
    cases steps with
    | nil => cases computed; exact ⟨cost, member, by simp [Rat.add_zero]⟩
    | cons => cases follows
  | cons hop rest ih =>
    obtain _ | ⟨step, steps⟩ := steps
    · cases follows
    obtain ⟨⟨known, allowed⟩, later⟩ := List.forall_mem_cons.mp fine
    have matching : hop ∈ inst.matching step := inst.mem_matching.mpr ⟨known, follows.1⟩
    simp only [costsAlong, net.matching_eq, Option.ite_none_left_eq_some] at computed
    let seen := if (only (inst.matching step)).isSome then entry else none
    obtain ⟨best, kept, cheaper⟩ := bestCosts_covers (List.mem_flatMap.mpr
      ⟨hop, List.mem_filter.mpr ⟨matching, allowed⟩,
        List.mem_map_of_mem (f := (Cost.after · prices trip seen hop)) member⟩
      : _ ∈ List.flatMap (fun hop => costs.map (·.after prices trip seen hop)) _)
    obtain ⟨last, listed, lighter, shorter⟩ := ih computed.2 kept follows.2 later
    have forgot := prices.ofPath_forget (duplex := trip.duplex) (path := rest) (entry := hop.entry trip.duplex)
      (known := (only (inst.matching step)).bind (·.entry trip.duplex)) (by
        cases sure : only (inst.matching step) with
        | none => exact .inr rfl
        | some one => simp_all [only_eq_some])
    have : prices.ofHop trip.duplex seen hop ≤ prices.ofHop trip.duplex entry hop := by
      simp only [seen]; split <;> simp [Prices.ofHop]
    have := cost.after_km (prices := prices) (trip := trip) seen (wellFormed.km_nonneg known)
    obtain ⟨weight, km⟩ := Cost.atMost_iff.mp cheaper
    refine ⟨last, listed, ?_, ?_⟩
    · simp only [Cost.after, Prices.ofPath] at weight ⊢; omega
    · rw [lengthKm_cons, ← Rat.add_assoc]
      exact Rat.le_trans shorter (Rat.add_le_add_right.mpr (Rat.le_trans km this))

theorem Follows.heads {steps : List Step} (follows : Follows path steps) :
    path.map (·.head) = steps.map (·.head) ∧ path.map (·.tail) = steps.map (·.tail) := by
  induction path generalizing steps <;> cases steps <;> grind [Follows]

/-- The nodes of a path that follows a route are among the route's, in order. -/
theorem Follows.nodes {route : Route} {source target : Name} (follows : Follows path route.steps)
    (walk : Walk source path target) (moves : source ≠ target) : (source :: path.map (·.head)).Sublist route.nodes := by
  obtain ⟨heads, tails⟩ := follows.heads
  obtain _ | ⟨hop, rest⟩ := path
  · exact absurd walk moves
  have prefixes {α β : Type} (one : List α) (other : List β) :
      ((one.zip other).map (·.1)).Sublist one ∧ ((one.zip other).map (·.2)).Sublist other := by
    induction one generalizing other <;> cases other <;> simp_all
  have later : (route.steps.map (·.head)).Sublist route.nodes.tail := by
    simpa [Route.steps, Function.comp_def] using
      ((prefixes (route.nodes.zip route.nodes.tail) _).1.map Prod.snd).trans (prefixes route.nodes route.nodes.tail).2
  rw [heads, ← walk.1]
  unfold Route.steps at tails
  generalize route.links.getD _ = ids at tails
  match nodes : route.nodes, ids with
  | first :: second :: _, _ :: _ => simp_all
  | [], _ | [_], _ | _, [] => simp [nodes] at tails

theorem passed_nodes (known : ∀ hop ∈ path, hop ∈ inst.hops) :
    ((path.flatMap (·.passed)).filter (· ∈ inst.nodes)).Sublist (path.map (·.head)) := by
  induction path with
  | nil => simp
  | cons hop rest ih =>
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp known
    have : hop.waypoint.toList.filter (· ∈ inst.nodes) = [] := by
      obtain ⟨arc, -, rfl⟩ := List.mem_map.mp here
      simp [Option.filter_eq_some_iff]
    rw [List.flatMap_cons, List.filter_append, Hop.passed, List.filter_append, this, List.nil_append]
    exact (List.filter_sublist (l := [hop.head])).append (ih later)

theorem Pricer.costs_bounds (pricer : Pricer net prices) (wellFormed : inst.WellFormed)
    (moves : demand.source ≠ demand.target)
    (permits : inst.Permits demand path) {costs : List Cost} (computed : pricer.costs demand = some costs) :
    ∃ cost ∈ costs, cost.weight ≤ prices.ofPath demand.duplex none path ∧ cost.km ≤ lengthKm path demand.duplex := by
  simp only [Pricer.costs, show demand.source ∉ demand.avoid from permits.allowed.2.1, if_false] at computed
  split at computed
  · simp only [Cache.get_eq, arrivals, Option.map_eq_some_iff, Option.ite_none_right_eq_some,
      Option.some.injEq] at computed
    obtain ⟨_, ⟨isClosed, rfl⟩, rfl⟩ := computed
    obtain ⟨last, listed, arrived, passed, cheapest⟩ := closed_bounds wellFormed isClosed permits
    exact ⟨last.cost, List.mem_map_of_mem (by simp [listed, arrived, passed]), Cost.atMost_iff.mp cheapest⟩
  · next routes given =>
    obtain ⟨route, listed, follows⟩ := permits.listed routes given
    have passes : (demand.via.filter net.isNode).Sublist route.nodes := by
      rw [net.isNode_eq]
      refine (permits.allowed.2.2.1.filter _).trans (.trans ?_ (follows.nodes permits.walk moves))
      rw [← List.singleton_append, List.filter_append]
      exact (List.filter_sublist (l := [demand.source])).append (passed_nodes permits.known)
    simp only [Option.ite_none_right_eq_some, Option.some.injEq, List.all_eq_true] at computed
    obtain ⟨finished, rfl⟩ := computed
    have tried := List.mem_map_of_mem (f := fun route => costsAlong net prices (inst.trip demand) none [{}] route.steps)
      (List.mem_filter.mpr ⟨listed, decide_eq_true passes⟩ : _ ∈ routes.filter fun route =>
        (demand.via.filter net.isNode).Sublist route.nodes)
    obtain ⟨found, along⟩ := Option.isSome_iff_exists.mp (finished _ tried)
    obtain ⟨last, member, cheapest⟩ := costsAlong_bounds wellFormed along (.head _) follows
      fun hop member => ⟨permits.known hop member, permits.allowed.1 hop member⟩
    exact ⟨last, List.mem_flatMap.mpr
      ⟨_, tried, by simpa [along]⟩, by simpa [Rat.zero_add, Instance.trip] using cheapest⟩

/-- Unless the search gave up, it found a value that is at most this one. -/
def AtMost (found : Option (Option Nat)) (value : Nat) : Prop := ∀ least ∈ found, least.isSome ∧ least.getD 0 ≤ value

theorem AtMost.mono {found : Option (Option Nat)} {value more : Nat} (bounds : AtMost found value)
    (less : value ≤ more) :
    AtMost found more :=
  fun least given => (bounds least given).imp_right (Nat.le_trans · less)

def Monotone₂ (value : Nat → Nat → Nat) : Prop :=
  ∀ {width width' weight weight'}, width ≤ width' → weight ≤ weight' → value width weight ≤ value width' weight'

theorem Pricer.least_bounds (pricer : Pricer net prices) {value : Nat → Nat → Nat} (mono : Monotone₂ value)
    (wellFormed : inst.WellFormed) (moves : demand.source ≠ demand.target) (permits : inst.Permits demand path) :
    AtMost (pricer.least value demand) (value (inst.widthOn demand path) (prices.ofPath demand.duplex none path)) := by
  intro least computed
  obtain ⟨costs, found, rfl⟩ := Option.map_eq_some_iff.mp computed
  obtain ⟨cost, listed, lighter, shorter⟩ := pricer.costs_bounds wellFormed moves permits found
  have usable : cost ∈ costs.filter fun cost => (inst.trip demand).reaches inst cost.km ∧ inst.InReach demand cost.km :=
    List.mem_filter.mpr ⟨listed, decide_eq_true ⟨Trip.reaches_mono shorter permits.reaches,
      fun adaptive => inst.formats_ne_nil shorter (permits.inReach adaptive)⟩⟩
  exact ⟨List.isSome_min?_of_mem (List.mem_map_of_mem usable),
    Nat.le_trans (least_le (List.mem_map_of_mem usable)) (mono (inst.need_mono shorter permits.inReach) lighter)⟩

/-- The pricer's answer for each demand is a function of the demand, and no allowed route has a smaller value. -/
theorem Network.price_bounds {value : Nat → Nat → Nat} {demands : List Demand} {priced : List (Demand × Option Nat)}
    (computed : net.price prices value demands = .ok priced)
    (mono : Monotone₂ value) :
    ∃ least : Demand → Option Nat, priced = demands.map (fun demand => (demand, least demand)) ∧
      ∀ demand ∈ demands, ∀ path, inst.WellFormed → demand.source ≠ demand.target → inst.Permits demand path →
        (least demand).isSome ∧ (least demand).getD 0 ≤
          value (inst.widthOn demand path) (prices.ofPath demand.duplex none path) := by
  simp only [Network.price, bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok, List.all_eq_true,
    List.forall_mem_map] at computed
  obtain ⟨_, finished, rfl⟩ := computed
  generalize net.pricer prices demands = pricer at finished
  refine ⟨fun demand => (pricer.least value
    demand).join, by simp, fun demand member path wellFormed moves permits => ?_⟩
  obtain ⟨least, found⟩ := Option.isSome_iff_exists.mp (finished demand member)
  simpa only [found, Option.join_some] using pricer.least_bounds mono wellFormed moves permits least found
